import { cut, oneLine } from '../../text/clean.ts'
import { shorten } from '../mail/fit.ts'
import type { Block, Message, Section, Tone } from '../mail/message.ts'
import { blockLines } from '../mail/render/text.ts'
import { joined } from '../mail/wording.ts'

/** An alert at a glance, as every chat gets it. Its link leads to the rest. */
export interface Brief {
  tone: Tone
  /** For a notification. It holds reported text. */
  subject: string
  /** What happened, and where. Never left out. */
  head: Line[]
  /** As much of it is sent as there is room for. */
  body: Line[]
  link: { text: string; url: string }
}

export interface Line {
  /** The receiver's own words. */
  label?: string
  /** Anyone who can post a report may have written it. Only `source` has line breaks. */
  text?: string
  style?: 'title' | 'source'
  /** The page of a listed issue. */
  url?: string
}

const LIMITS = { sections: 16, items: 5, characters: 300 }
const MAX_BODY_LINES = 40
/** Lengths to cut the head's lines to. The last fits the smallest chat, even if every character has to be escaped. */
const HEAD_LENGTHS = [150, 80, 40]
/** An environment's name can take 1,800 characters of a link's query. */
const MAX_URL_LENGTH = 500
/** A short message needs none of these, and the user's identity should not reach another company's servers. */
const OMITTED_FACTS = ['During', 'Route', 'Time', 'User']
const MORE: Line = { label: 'The dashboard has the rest.' }

/** Built from the mail's message, so that every type of alert has a form for chats. */
export function briefOf(whole: Message, subject: string): Brief {
  const { tone, label, scope, title, rest, isFinding, location, link, sections } = shorten(withoutDetail(whole), LIMITS)
  const body = sections.flatMap(sectionLines)
  return {
    tone,
    subject,
    head: [
      { label, text: oneLine(scope) },
      { text: oneLine(title), style: 'title' },
      ...linesOf(isFinding ? [location, rest] : [rest, location]),
    ],
    body: body.length > MAX_BODY_LINES ? [...body.slice(0, MAX_BODY_LINES), MORE] : body,
    link: { ...link, url: link.url.length > MAX_URL_LENGTH ? link.url.replace(/\?.*/, '') : link.url },
  }
}

/** Ever shorter forms of a brief. */
export function* formsOf(brief: Brief): Generator<Brief> {
  yield brief
  for (let kept = brief.body.length - 1; kept >= 0; kept--)
    yield { ...brief, body: [...brief.body.slice(0, kept), MORE] }
  for (const length of HEAD_LENGTHS)
    yield { ...brief, head: brief.head.map((line) => ({ ...line, text: cut(line.text ?? '', length) })), body: [] }
}

function withoutDetail(message: Message): Message {
  const narrowed = (block: Block): Block =>
    block.type === 'facts'
      ? { ...block, items: block.items.filter(({ name }) => !OMITTED_FACTS.includes(name)) }
      : block
  const sections = message.sections.filter(({ detail }) => !detail)
  return { ...message, sections: sections.map((section) => ({ ...section, blocks: section.blocks.map(narrowed) })) }
}

function sectionLines({ heading, major, blocks }: Section): Line[] {
  const lines = blocks.flatMap(toLines)
  // Facts carry their own names.
  if (!heading || blocks[0]?.type === 'facts') return lines
  // A major heading is the name of an environment.
  return [major ? { label: 'In', text: oneLine(heading) } : { label: heading }, ...lines]
}

function toLines(block: Block): Line[] {
  switch (block.type) {
    case 'code': {
      const rows = blockLines({ type: 'code', items: block.items })
      return [{ text: rows.map((row) => row.replace(/\s/g, ' ')).join('\n'), style: 'source' }]
    }
    case 'facts':
      return block.items.map(({ name, value }) => ({ label: name, text: oneLine(value) }))
    case 'issues':
      return block.items.map(({ title, rest, tag, location, figures, url }) => ({
        text: oneLine(joined([tag?.text, title, location, figures, rest])),
        url,
      }))
    case 'paragraph':
      return linesOf(block.text.split('\n').slice(0, LIMITS.items))
    default:
      return linesOf(blockLines(block))
  }
}

function linesOf(texts: (string | null | undefined)[]): Line[] {
  return texts.map((text) => ({ text: oneLine(text ?? '') })).filter(({ text }) => text)
}

import { underline } from '../../../text/underline.ts'
import type { Block, Message, Section } from '../message.ts'
import { joined } from '../wording.ts'

export function toText({ label, scope, title, rest, isFinding, location, link, sections, footer }: Message): string {
  const under = [rest && indented(rest), location]
  const parts = [
    `${label} · ${scope}`,
    joined([title, ...(isFinding ? under.reverse() : under), link.url], '\n'),
    ...sections.map(sectionText),
    `-- \n${footer}`,
  ]
  return `${parts.join('\n\n')}\n`
}

function sectionText({ heading, major, blocks }: Section): string {
  const body = blocks.map((block) => blockLines(block).join('\n')).join('\n\n')
  if (!heading) return body

  return major ? `== ${heading} ==\n${body}` : `${heading.toUpperCase()}\n${indented(body)}`
}

export function blockLines(block: Block): string[] {
  switch (block.type) {
    case 'code': {
      const width = String(block.items.at(-1)?.number).length
      const lines = block.items.flatMap(({ number, text, marked, expression }) => [
        `${marked ? '>' : ' '} ${String(number).padStart(width)} | ${text}`.trimEnd(),
        ...(expression ? [`  ${' '.repeat(width)} | ${underline(text, expression)}`] : []),
      ])
      return block.caption ? [joined([block.caption, block.url], ': '), ...lines] : lines
    }
    case 'diff':
      return block.items.map(({ sign, text }) => (sign === '@' ? '…' : `${sign} ${text}`.trimEnd()))
    case 'facts': {
      const width = widest(block.items.map(({ name }) => name)) + 1
      return block.items.map(({ name, value }) => joined([`${name}:`.padEnd(width), value], ' '))
    }
    case 'link':
      return [`${block.text}: ${block.url}`]
    case 'lines':
      return block.items
    case 'frames':
      return block.items.map(({ location, name, code, remark }) =>
        joined([joined([location, name], ' in '), code, remark], '\n    '),
      )
    case 'steps': {
      const whenWidth = widest(block.items.map(({ when }) => when))
      const kindWidth = widest(block.items.map(({ kind }) => kind))
      return block.items.map(({ when, kind, text, remark }) =>
        joined([when.padStart(whenWidth), kind.padEnd(kindWidth), text, remark && `(${remark})`], '  '),
      )
    }
    case 'issues':
      return block.items.map(({ title, rest, tag, location, figures, url }) =>
        joined([joined(['*', tag && `[${tag.text}]`, title], ' '), rest, location, figures, url], '\n  '),
      )
    default:
      return [block.text]
  }
}

// So that no line of a user's text can pass for a heading.
function indented(text: string): string {
  return text.replace(/^(?=.)/gm, '  ')
}

function widest(texts: string[]): number {
  return Math.max(...texts.map(({ length }) => length))
}

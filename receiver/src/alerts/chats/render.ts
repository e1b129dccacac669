import { joined } from '../mail/wording.ts'
import type { Brief, Line } from './brief.ts'
import { breakFences, defuse } from './defuse.ts'

/** A bot can be set to take only messages with a keyword, and this one is in all of them. */
export const KEYWORD = 'Vue Witness'

export function allLines({ head, body }: Brief): Line[] {
  return [...head, ...body]
}

/** `Release: `, or a heading alone. */
export function labelOf({ label, text }: Line): string {
  return label && text ? `${label}: ` : (label ?? '')
}

export function toPlainText(brief: Brief): string {
  return `[${KEYWORD}] ${wordsOf(brief)}`
}

export function wordsOf(brief: Brief): string {
  const lines = allLines(brief).map((line) => joined([labelOf(line) + defuse(line.text ?? ''), line.url], '\n'))
  return `${lines.join('\n')}\n${brief.link.text}: ${brief.link.url}`
}

/** Reported text stands in code, where no dialect of Markdown looks for markup. */
export function toMarkdown(brief: Brief): string {
  return [...allLines(brief).map(markdownLine), markdownLink(brief.link.text, brief.link.url)].join('\n')
}

function markdownLine({ label, text, style, url }: Line): string {
  if (style === 'source') return `\`\`\`\n${breakFences(defuse(text ?? ''))}\n\`\`\``
  // Discord and Mattermost differ in how a code span can hold a backtick.
  const code = text && `\`${defuse(text).replaceAll('`', "'")}\``
  return joined([label && `**${label}**`, code, url && markdownLink('Open', url)], ' ')
}

function markdownLink(text: string, url: string): string {
  return `[${text}](${url.replaceAll('(', '%28').replaceAll(')', '%29')})`
}

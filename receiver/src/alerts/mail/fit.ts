import { cut } from '../../text/clean.ts'
import type { Block, Message, Section } from './message.ts'

interface Limits {
  sections: number
  items: number
  characters: number
}

/** Tried in order, from the most generous to one that always fits, even if every character has to be escaped. */
const LIMITS: Limits[] = [
  { sections: 80, items: 50, characters: 4096 },
  { sections: 60, items: 25, characters: 600 },
  { sections: 40, items: 10, characters: 200 },
  { sections: 25, items: 5, characters: 140 },
  { sections: 12, items: 3, characters: 100 },
  { sections: 4, items: 1, characters: 60 },
]

/** Shortens a message until `render` makes it small enough. */
export function fit(
  whole: Message,
  render: (message: Message) => string,
  maxBytes: number,
): { message: Message; output: string } {
  for (let index = 0; ; index++) {
    const message = shorten(whole, LIMITS[index]!)
    const output = render(message)
    if (Buffer.byteLength(output) <= maxBytes || index === LIMITS.length - 1) return { message, output }
  }
}

/** Cuts a message's sections, lists and texts to `limits`. */
export function shorten(message: Message, limits: Limits): Message {
  const sections = message.sections.slice(0, limits.sections).map((section): Section => ({
    ...section,
    blocks: section.blocks.flatMap((block) => shortenList(block, limits.items)),
  }))
  if (message.sections.length > limits.sections)
    sections.push({ blocks: [{ type: 'aside', text: 'The dashboard has the rest.' }] })
  return sanitise({ ...message, sections }, limits.characters)
}

function shortenList(block: Block, limit: number): Block[] {
  if (!('items' in block) || block.items.length <= limit) return [block]
  if (block.type === 'code') {
    const marked = block.items.findIndex((line) => line.marked)
    return [{ ...block, items: block.items.filter((_, index) => Math.abs(index - marked) <= limit / 2) }]
  }
  const rest: Block = { type: 'aside', text: `${block.items.length - limit} more did not fit here.` }
  // The last steps are those that matter.
  if (block.type === 'steps') return [rest, { ...block, items: block.items.slice(-limit) }]
  return [{ ...block, items: block.items.slice(0, limit) } as Block, rest]
}

/** Cuts every string, and removes control characters and bidirectional marks. */
function sanitise<T>(value: T, limit: number, key = ''): T {
  if (Array.isArray(value)) return value.map((item) => sanitise(item, limit)) as T
  if (typeof value === 'object' && value !== null)
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, sanitise(field, limit, name)])) as T
  if (typeof value !== 'string' || key === 'url') return value
  return cut(value.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, ''), limit).toWellFormed() as T
}

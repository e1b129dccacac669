import {
  describeChange,
  describeOther,
  describePropMismatch,
  diffLines,
  type Change,
  type PropMismatch,
} from '@vue-witness/protocol'
import type { Block } from '../message.ts'
import { counted } from '../wording.ts'
import { aside, sharedIndent } from './trace.ts'

export function changeBlocks(change: Change | undefined): Block[] {
  if (!change) return []
  const { diff, omittedLines } = change
  const lines = diffLines(diff?.replaceAll('\t', '  ') ?? '')
  const indent = sharedIndent(lines)
  return [
    { type: 'paragraph', text: describeChange(change) },
    { type: 'diff', items: lines.map((line) => ({ ...line, text: line.text.slice(indent) })) },
    ...aside(omittedLines > 0 && `And ${counted(omittedLines, 'more changed line')}.`),
    ...change.others.flatMap((other) => aside(describeOther(other, change))),
  ]
}

export function propMismatchBlocks(mismatch: PropMismatch | undefined): Block[] {
  if (!mismatch) return []
  const { file, line, lines } = mismatch.parent
  const items = lines.map((text, index) => ({
    number: line + index,
    text: text.replaceAll('\t', '  '),
    marked: index === 0,
  }))
  const indent = sharedIndent(items)
  return [
    { type: 'paragraph', text: describePropMismatch(mismatch) },
    {
      type: 'code',
      caption: `${file}:${line}`,
      items: items.map((item) => ({ ...item, text: item.text.slice(indent) })),
    },
  ]
}

import { markIn, type Frame, type StoredCause } from '@vue-witness/protocol'
import { cut } from '../../../text/clean.ts'
import type { Block, CodeLine, Section } from '../message.ts'
import { counted, joined, placeOf } from '../wording.ts'

const MAX_FRAMES = 12
const MAX_LIBRARY_FRAMES = 5
const MAX_CAUSES = 4
const MAX_CAUSE_FRAMES = 4
const LINES_AROUND = 5
const MAX_LINE_LENGTH = 200

/** The frame to look at first: the innermost one in the app's own code. */
export function culpritOf(frames: Frame[]): Frame | undefined {
  return frames.find(({ inApp, file }) => inApp && file) ?? frames.find(({ file }) => file)
}

/** `src/Cart.vue:13 in checkout` */
export function describeFrame(frame: Frame): string {
  return joined([locationOf(frame), frame.function], ' in ')
}

/** The source around a frame, or why there is none. */
export function sourceBlocks(
  frame: Frame | undefined,
  { caption, url, around = LINES_AROUND }: { caption?: string; url?: string; around?: number } = {},
): Block[] {
  if (!frame) return []
  if (frame.unmapped && !frame.code)
    return [{ type: 'note', text: `No source to show, as this frame is unmapped: ${sentence(frame.unmapped)}` }]
  if (!frame.inApp && !frame.code)
    return [{ type: 'aside', text: "No source to show, as the stack has only libraries' code, and none of the app's." }]
  if (frame.line === null) return [{ type: 'note', text: 'The source map names this file, but not the line in it.' }]
  const items = linesAround(frame, around)
  if (items.length === 0)
    return [{ type: 'aside', text: 'The source map, or the report, does not hold the text of this file.' }]
  return [{ type: 'code', caption, url, items }]
}

/** The app's frames, and the one that threw if that is a library's. With none of the app's, the innermost few. */
export function stackBlocks(frames: Frame[], culprit: Frame | undefined, limit = MAX_FRAMES): Block[] {
  const wanted = frames.some(({ inApp }) => inApp)
    ? frames.filter((frame, index) => frame.inApp || index === 0)
    : frames.slice(0, MAX_LIBRARY_FRAMES)
  const shown = wanted.slice(0, limit)
  if (shown.every((frame) => frame === culprit)) return []

  const reasons = new Set([culprit?.unmapped])
  const items = shown.map((frame) => {
    const isNewReason = !frame.code && !reasons.has(frame.unmapped)
    reasons.add(frame.unmapped)
    return {
      location: locationOf(frame) || '(unknown file)',
      name: frame.function,
      code: frame === culprit ? undefined : linesAround(frame, 0)[0]?.text,
      remark: frame.unmapped && isNewReason ? `Unmapped: ${frame.unmapped}` : undefined,
    }
  })
  const hidden = frames.filter((frame) => !shown.includes(frame))
  const where = hidden.some(({ inApp }) => inApp) ? '' : ' in libraries'
  return [
    { type: 'frames', items },
    ...aside(hidden.length > 0 && `And ${counted(hidden.length, 'more frame')}${where}.`),
  ]
}

/** `shown` is the frame whose source heads the mail. */
export function causeSections(causes: StoredCause[], shown: Frame | undefined): Section[] {
  const sections = causes.slice(0, MAX_CAUSES).map(({ name, message, frames }): Section => {
    const culprit = culpritOf(frames)
    const source =
      culprit === shown ? [] : sourceBlocks(culprit, { caption: culprit && describeFrame(culprit), around: 2 })
    const stack = stackBlocks(frames, culprit, MAX_CAUSE_FRAMES)
    const isLocated = source[0]?.type === 'code' || stack.length > 0
    const text = joined([joined([name, message], ': '), culprit && !isLocated && describeFrame(culprit)], '\n')
    return { heading: 'Caused by', detail: true, blocks: [{ type: 'paragraph', text }, ...source, ...stack] }
  })
  sections
    .at(-1)
    ?.blocks.push(...aside(causes.length > MAX_CAUSES && `And ${counted(causes.length - MAX_CAUSES, 'more cause')}.`))
  return sections
}

export function aside(text: string | false): Block[] {
  return text ? [{ type: 'aside', text }] : []
}

// In a built script, the column is what tells places apart.
function locationOf(frame: Frame): string {
  return joined([placeOf(frame), frame.unmapped && frame.line !== null && frame.column?.toString()], ':')
}

function linesAround({ code, line, column }: Frame, around: number): CodeLine[] {
  if (!code || line === null) return []
  const lines = code.lines
    .map((text, index) => ({ number: code.firstLine + index, text, marked: code.firstLine + index === line }))
    .filter(({ number }) => Math.abs(number - line) <= around)
    .map((each) => ({ ...each, expression: markIn(code, each.number) }))
    .map((each) => excerpt(each, each.expression?.to ?? (each.marked ? column : null)))
    .map((each) => rewrite(each, (text) => text.replaceAll('\t', '  ')))
    .map((each) => ({ ...each, text: each.text.trimEnd() }))
  while (lines[0]?.text === '' && !lines[0].marked) lines.shift()
  while (lines.at(-1)?.text === '' && !lines.at(-1)!.marked) lines.pop()
  const indent = sharedIndent(lines)
  return lines.map((each) => rewrite(each, (text) => text.slice(indent)))
}

/** A phone has no room for the indentation that all the lines share. */
export function sharedIndent(lines: { text: string }[]): number {
  return Math.min(...lines.filter(({ text }) => text.trim()).map(({ text }) => text.search(/\S/)))
}

/** Of a long line, the part around the column. */
function excerpt(line: CodeLine, column: number | null): CodeLine {
  if (line.text.length <= MAX_LINE_LENGTH) return line
  const start = column !== null && column <= line.text.length ? column - MAX_LINE_LENGTH / 2 : 0
  return rewrite(line, (text) => cut(start > 0 ? `…${text.slice(start)}` : text, MAX_LINE_LENGTH))
}

/** Changes a line's text, and moves the expression's offsets by applying the same change to the text before each. */
function rewrite(line: CodeLine, change: (text: string) => string): CodeLine {
  const { text, expression } = line
  const moved = (index: number): number => change(text.slice(0, index)).length
  return {
    ...line,
    text: change(text),
    expression: expression && { from: moved(expression.from), to: moved(expression.to) },
  }
}

function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`
}

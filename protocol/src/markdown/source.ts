import { describeChange, describeOther, describePropMismatch, type Change, type PropMismatch } from '../change.ts'
import { isFromMap, type Frame, type StoredReport } from '../stored-report.ts'
import { visible } from './reported-block.ts'

const MAX_NAME_LENGTH = 200

interface DiffLimits {
  diffLines: number
  characters: number
}

export interface SourceLimits extends DiffLimits {
  /** Of each error's stack. */
  frames: number
  causes: number
}

/** The frames that a map has placed. Their files, functions and code are the build's own, whoever sent the stack. */
export function sourceBlocks({ frames, causes }: StoredReport, limits: SourceLimits): string[] {
  const ofCauses = causes.slice(0, limits.causes).flatMap((cause, index) => {
    const blocks = frameBlocks(cause.frames, limits)
    return blocks.length > 0 ? [`### Cause ${index + 1}`, ...blocks] : []
  })
  return [...frameBlocks(frames, limits), ...ofCauses]
}

/** Both releases have uploaded maps, so their names can be trusted. */
export function changeBlocks(change: Change | null, limits: SourceLimits): string[] {
  if (!change) return []
  return [
    `### What changed in release ${code(change.release)}`,
    visible(describeChange(change), limits.characters * 3),
    ...diffBlocks(change, limits),
    ...change.others.map((other) => visible(describeOther(other, change), limits.characters * 3)),
  ]
}

export function diffBlocks(
  { diff, omittedLines }: Pick<Change, 'diff' | 'omittedLines'>,
  limits: DiffLimits,
): string[] {
  const lines = diff?.trimEnd().split('\n') ?? []
  const shown = lines.slice(0, limits.diffLines).map((line) => visible(line, limits.characters))
  const isCut = shown.length < lines.length || omittedLines > 0
  return [
    ...(shown.length > 0 ? [fenced(shown.join('\n'), 'diff')] : []),
    ...(isCut ? ['More lines have changed than are shown.'] : []),
  ]
}

export function propMismatchBlocks(mismatch: PropMismatch | null, { characters }: SourceLimits): string[] {
  if (!mismatch) return []
  const { file, line, lines } = mismatch.parent
  return [
    '### The props do not match',
    visible(describePropMismatch(mismatch, code), characters * 4),
    `The parent: ${code(`${file}:${line}`)}`,
    fenced(lines.map((text) => visible(text, characters)).join('\n')),
  ]
}

/** The app's frames, and the one that threw if that is a library's. The first of the app's has the lines around it. */
function frameBlocks(frames: Frame[], limits: SourceLimits): string[] {
  const mapped = frames.filter((frame, index) => isFromMap(frame) && (frame.inApp || index === 0))
  const culprit = mapped.find(({ inApp }) => inApp) ?? mapped[0]
  const blocks = mapped.slice(0, limits.frames).map((frame) => {
    const place = code(`${frame.file}${frame.line === null ? '' : `:${frame.line}`}`)
    const heading = `Frame ${frames.indexOf(frame) + 1}: ${place}${frame.function ? ` in ${code(frame.function)}` : ''}`
    const lines = numberedLines(frame, limits).filter((line) => frame === culprit || line.startsWith('>'))
    return lines.length > 0 ? `${heading}\n\n${fenced(lines.join('\n'))}` : heading
  })
  const rest = mapped.length - blocks.length
  return rest > 0 ? [...blocks, `The dashboard has ${rest} more of the app's frames.`] : blocks
}

function numberedLines({ code: source, line }: Frame, { characters }: SourceLimits): string[] {
  if (!source) return []
  return source.lines.map((text, index) => {
    const number = source.firstLine + index
    return `${number === line ? '>' : ' '} ${`${number}`.padStart(4)} | ${visible(text, characters)}`.trimEnd()
  })
}

/** More backticks than the text has in a row, so that it can't end its own quotation. */
function backticks(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)))
}

export function code(whole: string): string {
  const text = visible(whole, MAX_NAME_LENGTH).replace(/\s+/g, ' ').trim()
  const marks = backticks(text, 1)
  const padding = marks.length > 1 ? ' ' : ''
  return marks + padding + text + padding + marks
}

export function bytesOf(text: string): number {
  return new TextEncoder().encode(text).length
}

function fenced(text: string, language = ''): string {
  const fence = backticks(text, 3)
  return `${fence}${language}\n${text}\n${fence}`
}

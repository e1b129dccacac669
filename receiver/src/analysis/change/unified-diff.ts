import type { ChangedFile } from '@vue-witness/protocol'
import { diffArrays, FILE_HEADERS_ONLY, formatPatch, type StructuredPatchHunk } from 'diff'
import { cut, storable } from '../../text/clean.ts'

const MAX_LINE_LENGTH = 200
/** Time grows with the square of this. Past it, a passage counts as written anew. */
const MAX_EDITS = 1000

/** Some whole lines of a file. */
export interface Passage {
  firstLine: number
  lines: string[]
}

/** `oldLine` and `newLine` are where the row stands, or would stand, in each version. */
interface Row {
  sign: '+' | '-' | ' '
  text: string
  oldLine: number
  newLine: number
}

interface DiffOptions {
  /** How many changed lines to show. Others may still appear as context. */
  changedLines: number
  linesAround: number
  /** The line of the new version whose nearest changes are shown. Without it, the first are. */
  line?: number
  /** Only the changes that touch these lines count. */
  focus?: Record<'before' | 'after', Set<number>> | undefined
}

/** Indentation, blank lines and line ends are no change. */
export function unifiedDiff(
  file: string,
  before: Passage,
  after: Passage,
  { changedLines, linesAround, line, focus }: DiffOptions,
): Omit<ChangedFile, 'file' | 'status'> {
  const rows = align(before, after)
  const isInFocus = ({ sign, oldLine, newLine }: Row): boolean =>
    !focus || (sign === '-' ? focus.before.has(oldLine) : focus.after.has(newLine))
  const edits = runsOf(rows, ({ sign }) => sign !== ' ').filter((run) => run.some(isInFocus))
  const counted = new Set(edits.flat())
  const changed = rows.flatMap((row, index) => (counted.has(row) && row.text.trim() ? index : []))

  const found = rows.findIndex(({ sign, newLine }) => sign !== '-' && newLine === line)
  const distance = (index: number): number => Math.abs(index - found)
  const shown = new Set<Row>()
  for (const index of changed
    .toSorted((one, other) => distance(one) - distance(other))
    .slice(0, Math.max(0, changedLines)))
    for (const step of [-1, 1])
      for (let at = index; Math.abs(at - index) <= linesAround; at += step) {
        if (rows[at]?.sign !== ' ' && !counted.has(rows[at]!)) break
        shown.add(rows[at]!)
      }

  const hunks = runsOf(rows, (row) => shown.has(row)).map(toHunk)
  const names = { oldFileName: `a/${file}`, newFileName: `b/${file}`, oldHeader: undefined, newHeader: undefined }
  const addedLines = changed.filter((index) => rows[index]!.sign === '+').length
  return {
    diff: hunks.length > 0 ? formatPatch({ ...names, hunks }, FILE_HEADERS_ONLY) : null,
    omittedLines: changed.filter((index) => !shown.has(rows[index]!)).length,
    addedLines,
    removedLines: changed.length - addedLines,
  }
}

/** The stretches of rows that all pass a test. */
function runsOf(rows: Row[], test: (row: Row) => boolean): Row[][] {
  const runs: Row[][] = []
  rows.forEach((row, index) => {
    if (!test(row)) return
    if (index === 0 || !test(rows[index - 1]!)) runs.push([])
    runs.at(-1)!.push(row)
  })
  return runs
}

function align(before: Passage, after: Passage): Row[] {
  const [earlier, later] = [before, after].map(({ lines }) => lines.map((line) => line.trim())) as [string[], string[]]
  const edits = diffArrays(earlier, later, { maxEditLength: MAX_EDITS }) ?? [
    { removed: true, added: false, count: earlier.length },
    { removed: false, added: true, count: later.length },
  ]
  let [oldLine, newLine] = [before.firstLine, after.firstLine]
  return edits.flatMap(({ added, removed, count }) =>
    Array.from({ length: count }, (): Row => {
      const text = removed ? before.lines[oldLine - before.firstLine]! : after.lines[newLine - after.firstLine]!
      const sign = added ? '+' : removed ? '-' : ' '
      return { sign, text, oldLine: added ? oldLine : oldLine++, newLine: removed ? newLine : newLine++ }
    }),
  )
}

function toHunk(rows: Row[]): StructuredPatchHunk {
  return {
    oldStart: rows[0]!.oldLine,
    oldLines: rows.filter(({ sign }) => sign !== '+').length,
    newStart: rows[0]!.newLine,
    newLines: rows.filter(({ sign }) => sign !== '-').length,
    lines: rows.map(({ sign, text }) => sign + storable(cut(text, MAX_LINE_LENGTH))),
  }
}

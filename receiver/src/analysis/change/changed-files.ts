import type { ChangedFile } from '@vue-witness/protocol'
import { indexLines } from '../frames/lines.ts'
import type { SourceFile } from './source-file.ts'
import { unifiedDiff, type Passage } from './unified-diff.ts'

const LINES_AROUND = 3
const MAX_LINES_PER_FILE = 200
/** A job stops after this long, so that reports are not kept waiting for the thread. */
const DIFFING_MS = 50

/** A file in two releases. A side is `undefined` if that release does not have the file. */
export interface Versions {
  before: SourceFile | undefined
  after: SourceFile | undefined
}

/**
 * Diffs as many of the files as there is time for, and at least one. The diffs show about `linesLeft` changed lines in
 * all.
 */
export function diffFiles(files: Versions[], linesLeft: number): ChangedFile[] {
  const deadline = performance.now() + DIFFING_MS
  const changed: ChangedFile[] = []
  for (const { before, after } of files) {
    const file = diffFile(before, after, Math.min(linesLeft, MAX_LINES_PER_FILE))
    linesLeft -= file.addedLines + file.removedLines - file.omittedLines
    changed.push(file)
    if (performance.now() > deadline) break
  }
  return changed
}

function diffFile(before: SourceFile | undefined, after: SourceFile | undefined, changedLines: number): ChangedFile {
  const { path } = (after ?? before)!
  const status = !before ? 'added' : !after ? 'removed' : 'changed'
  // When the uploader adds a component's source, it drops the `<style>` blocks. Drop them on both sides, then.
  const isCut = before?.isAdded !== after?.isAdded && status === 'changed'
  const [old, now] = [before, after].map((file) => passageOf(file?.content ?? '', isCut)) as [Passage, Passage]
  return { file: path, status, ...unifiedDiff(path, old, now, { changedLines, linesAround: LINES_AROUND }) }
}

function passageOf(content: string, withoutStyles: boolean): Passage {
  const text = (withoutStyles ? content.split(/^<style\b/m)[0]! : content).trimEnd()
  const lines = indexLines(text)
  return { firstLine: 1, lines: Array.from({ length: text ? lines.count : 0 }, (_, index) => lines.text(index)) }
}

import type { ChangedFile, ReleaseChanges } from '../change.ts'
import { code, diffBlocks } from './source.ts'

/** As for an issue, less the last lines. */
const MAX_BYTES = 7000
const MAX_LIST_BYTES = 3500
const CHARACTERS = 200

/** A release's changed files for a coding agent: the list, and then as many diffs as fit. All of it is from uploads. */
export function releaseChangesMarkdown(changes: ReleaseChanges): string {
  const { release, previousRelease, reason, files, omittedFiles, unknownFiles } = changes
  // A report can invent a release with no maps, so that one's name is not repeated.
  if (reason) return reason
  const listed = fitting(files.map(entryOf), MAX_LIST_BYTES)
  const unlisted = files.length - listed.length + omittedFiles
  const head = [
    `# Changes from release ${code(previousRelease!)} to ${code(release!)}, from the uploaded source maps`,
    listed.join('\n') || 'No such file has changed.',
    ...(unlisted > 0 ? [`Changed files that are not listed: ${unlisted}.`] : []),
    ...(unknownFiles > 0 ? [`Files of which the maps do not tell enough: ${unknownFiles}.`] : []),
  ].join('\n\n')

  const room = MAX_BYTES - bytesOf(head)
  const diffs = files.filter(({ diff }) => diff).map((file) => diffWithin(file, files.length === 1 ? room : room / 2))
  const shown = fitting(diffs, room)
  const rest = shown.length < diffs.length ? ['For the diff of another file, pass its path as `file`.'] : []
  return `${[head, ...shown, ...rest].join('\n\n')}\n`
}

function entryOf({ file, status, addedLines, removedLines }: ChangedFile): string {
  return `- ${code(file)}: ${status}, +${addedLines} -${removedLines}`
}

function diffWithin(file: ChangedFile, room: number): string {
  for (let diffLines = 400; ; diffLines = Math.floor(diffLines * 0.8)) {
    const text = diffBlocks(file, { diffLines, characters: CHARACTERS }).join('\n\n')
    if (bytesOf(text) < room - 2 || diffLines === 0) return text
  }
}

/** The first texts, as many as fit. */
function fitting(texts: string[], room: number): string[] {
  return texts.filter((text) => (room -= bytesOf(text) + 2) >= 0)
}

function bytesOf(text: string): number {
  return new TextEncoder().encode(text).length
}

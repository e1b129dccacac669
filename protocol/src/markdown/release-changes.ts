import type { ChangedFile, ReleaseChanges } from '../change.ts'
import { bytesOf, code, diffBlocks } from './source.ts'

/** A little under an issue's limit, to leave space for the closing line. */
const MAX_BYTES = 7000
const MAX_LIST_BYTES = 3500
const MAX_LINE_LENGTH = 200

/** A release's changed files for a coding agent: the list, and then as many diffs as fit. All of it is from uploads. */
export function releaseChangesMarkdown(changes: ReleaseChanges): string {
  const { release, previousRelease, reason, files, omittedFiles, unknownFiles } = changes
  // Any report can invent the name of a release that has no maps, so give only the reason, and not the name.
  if (reason) return reason
  const listed = takeWithin(files.map(entryOf), MAX_LIST_BYTES)
  const unlisted = files.length - listed.length + omittedFiles
  const head = [
    `# Changes from release ${code(previousRelease!)} to ${code(release!)}, from the uploaded source maps`,
    listed.join('\n') || 'No such file has changed.',
    ...(unlisted > 0 ? [`Changed files that are not listed: ${unlisted}.`] : []),
    ...(unknownFiles > 0 ? [`Files of which the maps do not tell enough: ${unknownFiles}.`] : []),
  ].join('\n\n')

  const maxBytes = MAX_BYTES - bytesOf(head)
  const diffs = files
    .filter(({ diff }) => diff)
    .map((file) => diffWithin(file, files.length === 1 ? maxBytes : maxBytes / 2))
  const shown = takeWithin(diffs, maxBytes)
  const rest = shown.length < diffs.length ? ['For the diff of another file, pass its path as `file`.'] : []
  return `${[head, ...shown, ...rest].join('\n\n')}\n`
}

function entryOf({ file, status, addedLines, removedLines }: ChangedFile): string {
  return `- ${code(file)}: ${status}, +${addedLines} -${removedLines}`
}

function diffWithin(file: ChangedFile, maxBytes: number): string {
  for (let diffLines = 400; ; diffLines = Math.floor(diffLines * 0.8)) {
    const text = diffBlocks(file, { diffLines, characters: MAX_LINE_LENGTH }).join('\n\n')
    if (bytesOf(text) < maxBytes - 2 || diffLines === 0) return text
  }
}

/** The leading texts that fit in `maxBytes` together, with a blank line after each. */
function takeWithin(texts: string[], maxBytes: number): string[] {
  return texts.filter((text) => (maxBytes -= bytesOf(text) + 2) >= 0)
}

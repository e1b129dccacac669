import type { SourceHints } from '@vue-witness/protocol'
import { readEntries } from '../frames/map/read.ts'
import { describeSources, type Source } from '../frames/source/source.ts'

const MAX_FILE_LENGTH = 600_000

/** One release's text of a file, as plain data that can pass between threads. */
export interface SourceFile {
  path: string
  /** `null` where a map names the file, and does not hold it as it was written. */
  content: string | null
  /** The map holds only its script. */
  lacksTemplate: boolean
  /**
   * The text came from the uploader's hints, not from the map. So another release may have had the file without listing
   * it.
   */
  isAdded?: boolean
}

/** The app's own files that a map was made from. */
export function readSourceFiles(map: string, hints: SourceHints): SourceFile[] {
  const best = new Map<string, Source>()
  for (const source of describeSources(readEntries(map), hints)) {
    const known = best.get(source.path)
    if (source.inApp && source.path && (!known || completenessOf(source) > completenessOf(known)))
      best.set(source.path, source)
  }
  return [...best.values()].map((source) => {
    const { path, content, isPadded } = source
    if (completenessOf(source) === 0 || content!.length > MAX_FILE_LENGTH)
      return { path, content: null, lacksTemplate: true }
    return { path, content, lacksTemplate: isPadded, isAdded: Object.hasOwn(hints.templates ?? {}, path) }
  })
}

/** A map may list a file several times. Prefer the whole source (2) to its script alone (1); a loader's output is 0. */
function completenessOf({ content, isCompiled, isPadded }: Source): number {
  return !content ? 0 : !isCompiled ? 2 : Number(isPadded)
}

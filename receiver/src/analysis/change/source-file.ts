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
  /** The uploader has added it. Another uploader would not have, so a release may have had it and not say so. */
  isAdded?: boolean
}

/** The app's own files that a map was made from. */
export function readSourceFiles(map: string, hints: SourceHints): SourceFile[] {
  const best = new Map<string, Source>()
  for (const source of describeSources(readEntries(map), hints)) {
    const known = best.get(source.path)
    if (source.inApp && source.path && (!known || worthOf(source) > worthOf(known))) best.set(source.path, source)
  }
  return [...best.values()].map((source) => {
    const { path, content, isPadded } = source
    if (worthOf(source) === 0 || content!.length > MAX_FILE_LENGTH) return { path, content: null, lacksTemplate: true }
    return { path, content, lacksTemplate: isPadded, isAdded: Object.hasOwn(hints.templates ?? {}, path) }
  })
}

/** A map may name a file several times: whole, as its script alone, and as a loader's output. */
function worthOf({ content, isCompiled, isPadded }: Source): number {
  return !content ? 0 : !isCompiled ? 2 : Number(isPadded)
}

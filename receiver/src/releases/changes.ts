import type { ChangedFile, ReleaseChanges } from '@vue-witness/protocol'
import pLimit from 'p-limit'
import { sum } from '../collections/sum.ts'
import type { Versions } from '../analysis/change/changed-files.ts'
import { memoized } from '../analysis/frames/lazy.ts'
import type { MapThread } from '../analysis/frames/thread/map-thread.ts'
import type { Context } from '../platform/context.ts'
import { refuseRelease } from './ids.ts'
import { isKnownToLack, keyOf, type ReleaseSources, type Sources, type StoredMap } from './source-files.ts'
import { previousUpload } from './timeline.ts'

const MAX_FILES = 200
/** Of all files together. The files after that are listed with no diff. */
const MAX_CHANGED_LINES = 3000
const FILES_PER_JOB = 20
/** A map may name images and styles too, with a bundler's output for their text. */
const ASSET = /\.(?:s?css|less|sass|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|webm|wasm)$/i

/**
 * With `file`, it gives only the files whose path contains `file` or is the end of it. It throws an `HttpError` for an
 * unknown release.
 */
export type CompareRelease = (project: string, id: number, file?: string) => Promise<ReleaseChanges>

export function createReleaseComparer({ store }: Context, sources: Sources, thread: MapThread): CompareRelease {
  // One at a time in each project, since it holds the sources of two releases.
  const queueOf = memoized((_project: string) => pLimit(1))

  async function compare(project: string, id: number, file = ''): Promise<ReleaseChanges> {
    const row = store.db
      .selectFrom('releases')
      .selectAll()
      .where((eb) => eb.and({ project, id }))
    const { name, environment, live_at } = (await row.executeTakeFirst()) ?? refuseRelease(String(id))
    const release = name || null
    const previousRelease = (release && (await previousUpload(store.db, { project, environment }, release))) ?? null
    const answer = { release, previousRelease, reason: null, files: [], omittedFiles: 0, unknownFiles: 0 }
    if (!release) return { ...answer, reason: 'This build has no release name, so none comes before it.' }
    if (live_at === null) return { ...answer, reason: 'This build has not gone live, so no release comes before it.' }
    const maps = await sources.list({ project, environment, release })
    if (maps.length === 0) return { ...answer, reason: 'This release has no source maps.' }
    const earlierMaps = previousRelease ? await sources.list({ project, environment, release: previousRelease }) : []
    if (earlierMaps.length === 0) return { ...answer, reason: 'There is no earlier release with source maps.' }

    const [before, after] = await readBoth(project, earlierMaps, maps)
    if (!before.isComplete || !after.isComplete)
      return { ...answer, reason: "The source maps are too large to compare, or some can't be read." }
    const { changed, unknownFiles } = pairFiles(before, after, file)
    if (changed.length === 0 && unknownFiles > 0 && ![before, after].every(hasText))
      return { ...answer, reason: 'The source maps do not hold the text of the files.' }
    const files = await diff(project, changed.slice(0, MAX_FILES))
    return { ...answer, files, omittedFiles: Math.max(0, changed.length - MAX_FILES), unknownFiles }
  }

  /** The maps that both have are skipped, unless a file seems to be in one release only: they may hold a copy of it. */
  async function readBoth(
    project: string,
    earlier: StoredMap[],
    later: StoredMap[],
  ): Promise<[ReleaseSources, ReleaseSources]> {
    const own = (maps: StoredMap[], others: StoredMap[]): StoredMap[] => {
      const shared = new Set(others.map(keyOf))
      return maps.filter((map) => !shared.has(keyOf(map)))
    }
    const before = await sources.read(project, own(earlier, later))
    const after = await sources.read(project, own(later, earlier))
    const hasSameFiles =
      before.files.size === after.files.size && [...after.files.keys()].every((path) => before.files.has(path))
    return hasSameFiles ? [before, after] : [await sources.read(project, earlier), await sources.read(project, later)]
  }

  async function diff(project: string, changed: Versions[]): Promise<ChangedFile[]> {
    const files: ChangedFile[] = []
    while (files.length < changed.length) {
      const shown = sum(files, (file) => file.addedLines + file.removedLines - file.omittedLines)
      const some = changed.slice(files.length, files.length + FILES_PER_JOB)
      const reply = await thread.withThread(project, (run) =>
        run({ type: 'diff', files: some, linesLeft: MAX_CHANGED_LINES - shown }),
      )
      if (reply.type !== 'diffs') throw new Error(`The files could not be compared: ${JSON.stringify(reply)}`)
      files.push(...reply.files)
    }
    return files.filter(({ addedLines, removedLines }) => addedLines + removedLines > 0)
  }

  return (project, id, file) => queueOf(project)(compare, project, id, file)
}

function pairFiles(
  earlier: ReleaseSources,
  later: ReleaseSources,
  file: string,
): { changed: Versions[]; unknownFiles: number } {
  const isWanted = (path: string): boolean => !ASSET.test(path) && (path.includes(file) || file.endsWith(`/${path}`))
  const paths = [...new Set([...earlier.files.keys(), ...later.files.keys()])].filter(isWanted)
  const pairs = paths.sort().map((path) => ({ before: earlier.files.get(path), after: later.files.get(path) }))
  const known = pairs.filter(({ before, after }) => {
    if (before?.content === null || after?.content === null) return false
    if (before && after) return before.lacksTemplate === after.lacksTemplate
    return after ? isKnownToLack(earlier, after) : isKnownToLack(later, before!)
  })
  const changed = known.filter(({ before, after }) => before?.content !== after?.content)
  return { changed, unknownFiles: pairs.length - known.length }
}

function hasText({ files }: ReleaseSources): boolean {
  return [...files.values()].some(({ content }) => content !== null)
}

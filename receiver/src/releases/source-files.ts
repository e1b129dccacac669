import { LRUCache } from 'lru-cache'
import { sum } from '../collections/sum.ts'
import type { SourceFile } from '../analysis/change/source-file.ts'
import type { Scope } from '../analysis/frames/artifacts/artifact.ts'
import type { MapThread } from '../analysis/frames/thread/map-thread.ts'
import type { Context } from '../platform/context.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { MINUTE } from '../time/units.ts'
import { storedArtifacts } from './artifact-source.ts'

/** Nothing tells which map holds a file, so one is read after another, up to this much. */
const MAX_READ_BYTES = 100_000_000
const MAX_MAPS = 2000
/** Of the app's own files in one release. */
const MAX_SOURCE_LENGTH = 20_000_000
const MAX_CACHED_LENGTH = 8_000_000

export interface StoredMap {
  fileName: string
  outputFolder: string
  hash: string
  hints: string
  size: number
}

export type ReleaseSourceFile = SourceFile & { outputFolder: string }

export interface ReleaseSources {
  files: Map<string, ReleaseSourceFile>
  /** Every map was read. */
  isComplete: boolean
  outputFolders: Set<string>
}

export type Sources = ReturnType<typeof createSources>

/** Reads the app's own files from the maps of its releases. */
export function createSources({ store, stopping }: Context, thread: MapThread) {
  // A bad release brings several issues at once, and each needs the same maps.
  const cache = new LRUCache<string, SourceFile[]>({
    maxSize: MAX_CACHED_LENGTH,
    sizeCalculation: (files, key) => key.length + lengthOf(files),
    ttl: MINUTE,
    ttlAutopurge: true,
  })

  /** The newest first, and those of the environment before those that serve all. */
  function list({ project, environment, release }: Scope): Promise<StoredMap[]> {
    return store.scan
      .selectFrom('releases')
      .innerJoin('artifacts', 'artifacts.release_id', 'releases.id')
      .innerJoin('contents', 'contents.hash', 'artifacts.map_hash')
      .select(['file_name as fileName', 'output_folder as outputFolder', 'map_hash as hash', 'hints', 'size'])
      .where((eb) => eb.and({ project, name: release ?? '' }))
      .where('environment', 'in', [environment, EVERY_ENVIRONMENT])
      .orderBy('environment', 'desc')
      .orderBy('artifacts.id', 'desc')
      .limit(MAX_MAPS)
      .execute()
  }

  /** Each map is a job of its own, so that reports get the thread in between. */
  async function filesIn(project: string, map: StoredMap): Promise<SourceFile[] | undefined> {
    const known = cache.get(keyOf(map))
    if (known) return known
    stopping?.throwIfAborted()
    const reply = await thread.withThread(project, async (run) => {
      const gzipped = await storedArtifacts(store).read(map.hash)
      return gzipped && run({ type: 'read-files', map: gzipped, hints: JSON.parse(map.hints) })
    })
    if (reply?.type !== 'files') return
    cache.set(keyOf(map), reply.files)
    return reply.files
  }

  /** Of a file that several maps hold, the first with its text is taken. */
  async function read(
    project: string,
    maps: StoredMap[],
    isEnough?: (files: ReleaseSources['files'], bytes: number) => boolean,
  ) {
    const outputFolders = new Set(maps.map(({ outputFolder }) => outputFolder))
    const found: ReleaseSources = { files: new Map(), isComplete: maps.length < MAX_MAPS, outputFolders }
    let [bytes, length] = [0, 0]
    for (const map of maps) {
      if (bytes > MAX_READ_BYTES || length > MAX_SOURCE_LENGTH || isEnough?.(found.files, bytes))
        return { ...found, isComplete: false }
      const files = await filesIn(project, map)
      if (!files) found.isComplete = false
      const wanted = files?.filter(({ path }) => !found.files.get(path)?.content) ?? []
      for (const file of wanted) found.files.set(file.path, { ...file, outputFolder: map.outputFolder })
      bytes += map.size
      length += lengthOf(wanted)
    }
    return found
  }

  return { list, read }
}

/** Two maps with the same key hold the same files. */
export function keyOf({ hash, hints }: StoredMap): string {
  return hash + hints
}

/** A release lacks a file only if that file's build was uploaded for it too: a server's maps may be a later addition. */
export function isKnownToLack(
  { files, isComplete, outputFolders }: ReleaseSources,
  { path, outputFolder }: ReleaseSourceFile,
): boolean {
  return isComplete && outputFolders.has(outputFolder) && !files.has(path)
}

function lengthOf(files: SourceFile[]): number {
  return sum(files, ({ path, content }) => path.length + (content?.length ?? 0))
}

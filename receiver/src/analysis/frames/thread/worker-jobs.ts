import { constants, gunzipSync } from 'node:zlib'
import type { ChangedFile, ContentKind, SourceHints } from '@vue-witness/protocol'
import { LRUCache } from 'lru-cache'
import { cut, oneLine, storable } from '../../../text/clean.ts'
import { decodeText } from '../../../text/decode.ts'
import { diffFiles, type Versions } from '../../change/changed-files.ts'
import { compare, type Compared, type Comparison } from '../../change/compare.ts'
import { readSourceFiles, type SourceFile } from '../../change/source-file.ts'
import type { Bundle } from '../bundle.ts'
import { frameAt, type Position, type Result } from '../frame-at.ts'
import { limitLines } from '../map/limits.ts'
import { readMap } from '../map/read.ts'
import { readScript } from '../script/script.ts'
import { describeSources } from '../source/source.ts'

const MAX_CACHED_BYTES = 24 * 2 ** 20
const MAX_FILE_BYTES = 256 * 2 ** 20
const MAX_REASON_LENGTH = 200
/** One request can name thousands of positions. A job stops after this long, so that other maps are not kept waiting. */
const LOCATING_MS = 20

interface Files {
  hints: SourceHints
  /** Gzipped, as the script is. */
  map: Uint8Array
  script: Uint8Array | undefined
}

export type Job =
  | { type: 'check'; kind: ContentKind; gzipped: Uint8Array }
  | { type: 'locate'; key: string; positions: Position[]; files?: Files }
  | { type: 'read-files'; map: Uint8Array; hints: SourceHints }
  | { type: 'diff'; files: Versions[]; linesLeft: number }
  | ({ type: 'compare' } & Comparison)

export type Reply =
  | { type: 'readable' }
  | { type: 'needs-files' }
  /** For the first positions, as many as there was time for, and at least one. */
  | { type: 'located'; results: Result[] }
  | { type: 'files'; files: SourceFile[] }
  | { type: 'diffs'; files: ChangedFile[] }
  | ({ type: 'compared' } & Compared)
  | { type: 'failed'; reason: string }

/** What the worker does, with the maps that it has decoded in a cache. */
export function createJobRunner(): (job: Job) => Promise<Reply> {
  const bundles = new LRUCache<string, Bundle>({
    maxSize: MAX_CACHED_BYTES,
    // A map that is larger than the cache is still cached, alone.
    sizeCalculation: (bundle) => Math.min(sizeOf(bundle), MAX_CACHED_BYTES),
  })

  async function run(job: Job): Promise<Reply> {
    if (job.type === 'check') {
      if (job.kind === 'map') await readMap(unpack(job.gzipped))
      else limitLines([unpack(job.gzipped)])
      return { type: 'readable' }
    }
    if (job.type === 'read-files') return { type: 'files', files: readSourceFiles(unpack(job.map), job.hints) }
    if (job.type === 'diff') return { type: 'diffs', files: diffFiles(job.files, job.linesLeft) }
    if (job.type === 'compare') return { type: 'compared', ...compare(job) }
    const start = performance.now()
    if (job.files) bundles.set(job.key, await load(job.files))
    const bundle = bundles.get(job.key)
    if (!bundle) return { type: 'needs-files' }
    // Maps that push each other out of the cache must not spend all the time on being loaded.
    const deadline = performance.now() + Math.max(LOCATING_MS, performance.now() - start)
    const results: Result[] = []
    for (const position of job.positions) {
      results.push(frameOrReason(bundle, position))
      if (performance.now() > deadline) break
    }
    return { type: 'located', results }
  }

  return (job) => run(job).catch((error: Error) => ({ type: 'failed', reason: reasonOf(error) }))
}

/** One source that defeats a parser must not cost the frames in the map's other sources. */
function frameOrReason(bundle: Bundle, position: Position): Result {
  try {
    return frameAt(bundle, position)
  } catch (error) {
    return { reason: `its source can't be analysed: ${reasonOf(error as Error)}`, inApp: true }
  }
}

function reasonOf({ message }: Error): string {
  return storable(cut(oneLine(message), MAX_REASON_LENGTH))
}

async function load(files: Files): Promise<Bundle> {
  const { mappings, entries } = await readMap(unpack(files.map))
  return {
    mappings,
    sources: describeSources(entries, files.hints),
    script: readScript(files.script ? unpack(files.script) : ''),
  }
}

function unpack(gzipped: Uint8Array): string {
  // Gzip ends with the plain size. One chunk of that size saves joining many into a copy.
  const size = gzipped.length < 4 ? 0 : Buffer.from(gzipped.subarray(-4)).readUInt32LE()
  const chunkSize = Math.min(size, MAX_FILE_BYTES) + constants.Z_DEFAULT_CHUNK
  return decodeText(gunzipSync(gzipped, { chunkSize, maxOutputLength: MAX_FILE_BYTES }))
}

/** Text counts double, since a character may take two bytes, and indexes of the text are cached with it. */
function sizeOf({ mappings, sources, script }: Bundle): number {
  const text = sources.reduce(
    (sum, { path, content }) => sum + path.length + (content?.length ?? 0),
    script.text.length,
  )
  return 1 + mappings.byteLength + 2 * text
}

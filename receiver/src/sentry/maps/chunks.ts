// Chunks wait in the database, since the requests of one upload may reach different receivers.
import { createHash } from 'node:crypto'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import { LRUCache } from 'lru-cache'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { chunks as inGroups } from '../../platform/storage/chunks.ts'
import { sweep } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { ReleaseTables } from '../../platform/storage/tables/releases.ts'
import type { Uploading } from '../../releases/add-content.ts'
import { HOUR } from '../../time/units.ts'

/** Chunks are kept after assembly too, since a tool sends one bundle to several projects, and may poll again. */
const CHUNK_LIFETIME = HOUR
const CHUNKS_PER_PIECE = 4
const CHUNKS_IN_MEMORY = 4

export type Chunk = Omit<ReleaseTables['upload_chunks'], 'uploaded_at'>

/** Chunks as one file, which is never held whole. */
export interface Joined {
  size: number
  read(start: number, end: number): AsyncIterable<Buffer>
}

/**
 * A chunk arrives with no project, and must not be read by a token of another project that knows its hash. So it is
 * stored for the projects that its sender may upload to, and only a caller with the same ones finds it.
 */
function keyOf({ scopes }: Caller, hash: string): string {
  return createHash('sha256')
    .update(JSON.stringify([scopes.upload, hash]))
    .digest('hex')
}

export async function saveChunk(
  { store, now, checkDiskSpace }: Uploading,
  sender: Caller,
  chunk: Chunk,
): Promise<void> {
  await checkDiskSpace(chunk.gzipped.length)
  await store.writeAside((db) =>
    db
      .insertInto('upload_chunks')
      .values({ ...chunk, hash: keyOf(sender, chunk.hash), uploaded_at: now() })
      .onConflict((conflict) => conflict.column('hash').doUpdateSet({ uploaded_at: now() })),
  )
}

export async function joinChunks(db: Db, sender: Caller, hashes: string[]): Promise<Joined | { missing: string[] }> {
  const keys = hashes.map((hash) => keyOf(sender, hash))
  const sizes = new Map<string, number>()
  for (const some of inGroups(keys)) {
    const rows = await db.selectFrom('upload_chunks').select(['hash', 'size']).where('hash', 'in', some).execute()
    for (const { hash, size } of rows) sizes.set(hash, size)
  }
  const missing = [...new Set(hashes.filter((_hash, index) => !sizes.has(keys[index]!)))]
  if (missing.length > 0) return { missing }

  let size = 0
  const places = keys.map((key) => ({ key, from: size, to: (size += sizes.get(key)!) }))
  const recent = new LRUCache<string, Promise<Buffer>>({ max: CHUNKS_IN_MEMORY, memoMethod: (key) => load(db, key) })
  return {
    size,
    async *read(start, end) {
      for (const { key, from } of places.filter(({ from, to }) => from < end && to > start))
        yield (await recent.memo(key)).subarray(Math.max(0, start - from), end - from)
    },
  }
}

async function load(db: Db, key: string): Promise<Buffer> {
  const row = await db.selectFrom('upload_chunks').select('gzipped').where('hash', '=', key).executeTakeFirst()
  if (!row) throw new Error('one of its chunks has just expired')
  return promisify(gunzip)(row.gzipped)
}

export function expireChunks(context: Context): Promise<void> {
  const cutoff = context.now() - CHUNK_LIFETIME
  const old = context.store.jobScan.selectFrom('upload_chunks').select('hash').where('uploaded_at', '<', cutoff)
  return sweep(context, old, CHUNKS_PER_PIECE, async (tx, rows) => {
    const hashes = rows.map(({ hash }) => hash)
    await tx.deleteFrom('upload_chunks').where('hash', 'in', hashes).where('uploaded_at', '<', cutoff).execute()
  })
}

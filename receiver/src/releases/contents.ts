import { createHash } from 'node:crypto'
import { createGunzip } from 'node:zlib'
import { MAX_UPLOAD_FILE_BYTES, type ArtifactEntry, type ContentKind } from '@vue-witness/protocol'
import { HttpError } from '../platform/http/errors.ts'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db } from '../platform/storage/store.ts'

const GUNZIP_CHUNK_BYTES = 256 * 1024
/** Deleting one takes time in proportion to its size. */
export const CONTENTS_PER_PIECE = 4

/** Checks gzipped bytes against their hash, and gives their plain size. They are never held whole. */
export async function verifyContent(gzipped: Buffer, hash: string): Promise<number> {
  const digest = createHash('sha256')
  let size = 0
  try {
    for await (const part of createGunzip({ chunkSize: GUNZIP_CHUNK_BYTES }).end(gzipped)) {
      size += part.length
      if (size > MAX_UPLOAD_FILE_BYTES) break
      digest.update(part)
    }
  } catch (error) {
    throw new HttpError(400, 'invalid_encoding', `The body is not valid gzip: ${(error as Error).message}`)
  }
  if (size > MAX_UPLOAD_FILE_BYTES)
    throw new HttpError(413, 'body_too_large', `The file is over the limit of ${MAX_UPLOAD_FILE_BYTES} bytes.`)
  if (digest.digest('hex') !== hash)
    throw new HttpError(400, 'wrong_hash', 'The hash in the URL is not the SHA-256 of the decompressed body.')
  return size
}

/**
 * The hashes that these artifacts need and the project has yet to send. Contents are stored once for all projects, but
 * a project may use only those that it has sent itself: knowing a hash must not give it another project's source.
 */
export async function missingContents(db: Db, project: string, artifacts: ArtifactEntry[]): Promise<string[]> {
  const maps = new Set(artifacts.map(({ mapHash }) => mapHash))
  const hashes = [...new Set(artifacts.flatMap(({ scriptHash, mapHash }) => [scriptHash, mapHash]))]
  // A map is checked as it arrives, so content that came as a script does not pass for one.
  const scripts = hashes.filter((hash) => !maps.has(hash))
  const sent = new Set([
    ...(await sentAs(db, project, 'script', scripts)),
    ...(await sentAs(db, project, 'map', [...maps])),
  ])
  return hashes.filter((hash) => !sent.has(hash))
}

async function sentAs(db: Db, project: string, kind: ContentKind, hashes: string[]): Promise<string[]> {
  if (hashes.length === 0) return []
  const rows = await db
    .selectFrom('contents')
    .select('hash')
    .where('hash', 'in', hashes)
    .where(({ or, exists, selectFrom }) =>
      or([
        exists(
          selectFrom('pending_contents as pending')
            .select('project')
            .whereRef('pending.hash', '=', 'contents.hash')
            .where((eb) => eb.and({ project, kind })),
        ),
        exists(
          selectFrom('artifacts')
            // SQLite keeps to the order of a cross join. It would otherwise go through all of a project's releases.
            .crossJoin('releases')
            .select('project')
            .whereRef(`${kind}_hash`, '=', 'contents.hash')
            .whereRef('releases.id', '=', 'release_id')
            .where('project', '=', project),
        ),
      ]),
    )
    .execute()
  return rows.map(({ hash }) => hash)
}

/** The contents that no artifact holds, and that no upload is about to name. */
export function unusedContents(db: Db) {
  return db
    .selectFrom('contents')
    .select('hash')
    .where('hash', 'not in', db.selectFrom('pending_contents').select('hash'))
    .where(({ not, exists, selectFrom, and }) =>
      and(
        (['script_hash', 'map_hash'] as const).map((column) =>
          not(exists(selectFrom('artifacts').select('id').whereRef(column, '=', 'contents.hash'))),
        ),
      ),
    )
}

/** An upload in progress may rely on one of these. The uploader is then told that it is missing, and sends it again. */
export async function deleteContentsIfUnused(tx: Db, hashes: string[]): Promise<void> {
  for (const some of chunks(hashes))
    await tx
      .deleteFrom('contents')
      .where('hash', 'in', unusedContents(tx).where('hash', 'in', some))
      .execute()
}

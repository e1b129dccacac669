import type { Upload, UploadAnswer } from '@vue-witness/protocol'
import type { Expression, SqlBool } from 'kysely'
import type { Context } from '../platform/context.ts'
import { chunks } from '../platform/storage/chunks.ts'
import { inSteps } from '../platform/storage/steps.ts'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { CONTENTS_PER_PIECE, deleteContentsIfUnused, missingContents } from './contents.ts'
import { noteUploadTo } from './going-live.ts'
import { noteMapsChanged } from './map-generation.ts'

const CONTENT_COLUMNS = ['script_hash', 'map_hash', 'hints', 'debug_id'] as const

/** All or nothing. The contents are looked for in the same transaction, so none can expire in between. */
export async function addArtifacts({ store, now }: Context, project: string, upload: Upload): Promise<UploadAnswer> {
  const outdated: { id: number; script_hash: string; map_hash: string }[] = []
  const answer = await store.write(async (tx, announce) => {
    const missing = await missingContents(tx, project, upload.artifacts)
    if (missing.length > 0) return { missing, replaced: [] }

    const uploaded_at = now()
    const release_id = await noteUpload(tx, project, upload, uploaded_at)
    const rows = upload.artifacts.map(({ path, outputFolder = '', debugId, scriptHash, mapHash, hints }) => ({
      release_id,
      path,
      output_folder: outputFolder,
      file_name: path.replace(/\?.*/s, '').split('/').at(-1)!,
      debug_id: debugId ?? null,
      script_hash: scriptHash,
      map_hash: mapHash,
      hints: JSON.stringify(hints),
      uploaded_at,
    }))
    await tx
      .deleteFrom('pending_contents')
      .where('project', '=', project)
      .where('hash', 'in', rows.flatMap(hashesOf))
      .execute()

    const changed: typeof rows = []
    const replaced: string[] = []
    for (const row of rows) {
      const earlier = await tx
        .updateTable('artifacts')
        .set({ uploaded_at })
        .where((eb) => eb.and({ release_id, path: row.path, output_folder: row.output_folder }))
        .returningAll()
        .executeTakeFirst()
      if (CONTENT_COLUMNS.every((column) => earlier?.[column] === row[column])) continue
      changed.push(row)
      if (earlier) outdated.push(earlier)
      if (earlier && earlier.script_hash !== row.script_hash) replaced.push(row.path)
    }
    if (changed.length === 0) return { missing, replaced: [] }

    // A changed artifact gets a new row, since ids say which is newest.
    for (const { id } of outdated) await tx.deleteFrom('artifacts').where('id', '=', id).execute()
    await tx.insertInto('artifacts').values(changed).execute()
    await noteMapsChanged(tx, project, announce)
    return { missing, replaced }
  })
  await inSteps({ store }, chunks(outdated.flatMap(hashesOf), CONTENTS_PER_PIECE), deleteContentsIfUnused)
  return answer
}

/** Deletes a few of these artifacts, with the contents that no other holds, and says how many. */
export async function deleteArtifacts(tx: Db, which: Expression<SqlBool>): Promise<number> {
  const few = tx
    .selectFrom('artifacts')
    .select('id')
    .where(which)
    .limit(CONTENTS_PER_PIECE / 2)
  const deleted = await tx
    .deleteFrom('artifacts')
    .where('id', 'in', few)
    .returning(['script_hash', 'map_hash'])
    .execute()
  await deleteContentsIfUnused(tx, deleted.flatMap(hashesOf))
  return deleted.length
}

function hashesOf({ script_hash, map_hash }: Record<'script_hash' | 'map_hash', string>): string[] {
  return [script_hash, map_hash]
}

async function noteUpload(tx: Db, project: string, upload: Upload, now: number): Promise<number> {
  const { environment = EVERY_ENVIRONMENT, release: name = '' } = upload
  const { id } = await tx
    .insertInto('releases')
    .values({ project, environment, name, created_at: now, uploaded_at: now })
    .onConflict((conflict) =>
      conflict.columns(['project', 'environment', 'name']).doUpdateSet({ uploaded_at: now, removed_at: null }),
    )
    .returning('id')
    .executeTakeFirstOrThrow()
  if (environment !== EVERY_ENVIRONMENT) await noteUploadTo(tx, { project, environment }, name, now)
  return id
}

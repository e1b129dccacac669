import type { DeletedReleases } from '@vue-witness/protocol'
import { sql } from 'kysely'
import type { Context } from '../platform/context.ts'
import { inSteps } from '../platform/storage/steps.ts'
import type { Announce, Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { deleteArtifacts } from './artifacts.ts'
import { listedReleases } from './list.ts'
import { noteMapsChanged } from './map-generation.ts'

/**
 * Deletes a few of a release's files, and says how many. Once there are none, it takes the release off the list. Its
 * row stays: were it made anew by a report from an old tab, it would pass for the newest release and reopen resolved issues.
 */
export async function removeFromRelease(tx: Db, id: number, now: number, announce: Announce): Promise<number> {
  const files = await deleteArtifacts(tx, sql`release_id = ${id}`)
  if (files > 0) return files
  const removed = await tx
    .updateTable('releases')
    .set({ removed_at: now, reported_at: null, visited_at: null })
    .where('id', '=', id)
    .returning(['project', 'environment', 'name as release', 'uploaded_at'])
    .executeTakeFirst()
  if (!removed) return 0
  const { uploaded_at, ...place } = removed
  await tx
    .deleteFrom('missing_maps')
    .where((eb) => eb.and(place))
    .execute()
  if (uploaded_at !== null) await noteMapsChanged(tx, place.project, announce)
  return 0
}

export async function removeReleases(
  { store, now }: Context,
  project: string,
  which: { id: number } | { environment: string },
): Promise<DeletedReleases> {
  const releases = await listedReleases(store.scan, project)
    .select(['id', 'name'])
    .where((eb) => eb.and(which))
    .execute()
  const builds = 'id' in which && releases[0] ? await buildOnlyFor(store.scan, project, releases[0]) : []
  let files = 0
  await inSteps({ store }, [...releases, ...builds], async (tx, { id }, announce) => {
    const removed = await removeFromRelease(tx, id, now(), announce)
    files += removed
    if (removed > 0) return 'more'
  })
  return { releases: releases.length, files }
}

/** The release's upload for every environment, unless another environment has the release too. */
async function buildOnlyFor(
  db: Db,
  project: string,
  { id, name }: { id: number; name: string },
): Promise<{ id: number }[]> {
  const others = await listedReleases(db, project)
    .select(['id', 'environment'])
    .where('name', '=', name)
    .where('id', '<>', id)
    .execute()
  return others.every(({ environment }) => environment === EVERY_ENVIRONMENT) ? others : []
}

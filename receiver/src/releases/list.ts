// The releases that are listed, and the maps that serve each.
import type { Release, ReleaseFile } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { groupBy } from '../collections/group-by.ts'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { toIso } from '../time/units.ts'
import { withDistinctPaths } from './paths.ts'

type MapSummary = Pick<Release, 'uploadedAt' | 'fileCount' | 'sharedFileCount' | 'bytes' | 'missingMaps'>

/** All but those that were removed, and have had no report or visit since. */
export function listedReleases(db: Db, project: string) {
  return db
    .selectFrom('releases')
    .where('project', '=', project)
    .where(sql<boolean>`(removed_at is null or reported_at is not null or visited_at is not null)`)
}

/** Selects the artifacts that serve some releases: their own, and those of the same name for every environment. */
function artifactsServing(db: Db, releaseIds: number[]) {
  return db
    .selectFrom('releases')
    .innerJoin('releases as build', (join) =>
      join
        .onRef('build.project', '=', 'releases.project')
        .onRef('build.name', '=', 'releases.name')
        .on(sql<boolean>`build.environment in (releases.environment, ${EVERY_ENVIRONMENT})`),
    )
    .innerJoin('artifacts', 'artifacts.release_id', 'build.id')
    .innerJoin('contents as script', 'script.hash', 'artifacts.script_hash')
    .innerJoin('contents as map', 'map.hash', 'artifacts.map_hash')
    .where('releases.id', 'in', releaseIds)
}

export async function listFiles(db: Db, releaseId: number): Promise<ReleaseFile[]> {
  const files = await artifactsServing(db, [releaseId])
    .select(['release_id', 'output_folder', 'debug_id', 'path', 'script_hash', 'artifacts.uploaded_at'])
    .select(['script.size as scriptBytes', 'map.size as mapBytes'])
    .orderBy('output_folder')
    .orderBy('path')
    .execute()
  return withDistinctPaths(files).map(({ path, scriptBytes, mapBytes, uploaded_at }) => ({
    path,
    scriptBytes,
    mapBytes,
    uploadedAt: toIso(uploaded_at),
  }))
}

/** Gives a function from a release's id to what it has, and lacks, of maps. */
export async function summariseMaps(db: Db, releaseIds: number[]): Promise<(id: number) => MapSummary> {
  const totals = await artifactsServing(db, releaseIds)
    .select([
      'releases.id',
      sql<number>`max(build.uploaded_at)`.as('uploaded_at'),
      sql<number>`count(*)`.as('files'),
      sql<number>`count(*) filter (where build.id <> releases.id)`.as('shared_files'),
      sql<number>`sum(script.size + map.size)`.as('bytes'),
    ])
    .groupBy('releases.id')
    .execute()
  const missing = await db
    .selectFrom('releases')
    .innerJoin('missing_maps', (join) =>
      join
        .onRef('missing_maps.project', '=', 'releases.project')
        .onRef('missing_maps.environment', '=', 'releases.environment')
        .onRef('release', '=', 'name'),
    )
    .select(['id', 'script', 'count', 'last_seen'])
    .where('id', 'in', releaseIds)
    .orderBy('count', 'desc')
    .orderBy('script')
    .execute()
  const missingIn = groupBy(missing, ({ id }) => id)

  return (id) => {
    const total = totals.find((row) => row.id === id)
    return {
      uploadedAt: total ? toIso(total.uploaded_at) : null,
      fileCount: total?.files ?? 0,
      sharedFileCount: total?.shared_files ?? 0,
      bytes: total?.bytes ?? 0,
      missingMaps: (missingIn.get(id) ?? []).map(({ script, count, last_seen }) => ({
        script,
        count,
        lastSeen: toIso(last_seen),
      })),
    }
  }
}

import type { Release, ReleaseDetail, ReleaseList } from '@vue-witness/protocol'
import { idsOf } from '../platform/storage/steps.ts'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { listedReleases, listFiles, summariseMaps } from '../releases/list.ts'
import { wholeName } from '../releases/timeline.ts'
import { toIso } from '../time/units.ts'
import { healthOf } from './compare.ts'
import { placedReleases, stateOf } from './state.ts'
import { countTrends, listTrends } from './trends.ts'

interface Page {
  environment?: string | undefined
  name?: string | undefined
  cursor?: number | undefined
  limit: number
}

/** A build for every environment is listed by itself only until it has a row in one of those that are asked for. */
export async function listReleases(
  db: Db,
  project: string,
  { environment, name, cursor, limit }: Page,
): Promise<ReleaseList> {
  let placed = listedReleases(db, project).select('name').where('environment', '<>', EVERY_ENVIRONMENT)
  let query = listedReleases(db, project).select('id').orderBy('id', 'desc')
  if (environment !== undefined) {
    placed = placed.where('environment', '=', environment)
    query = query.where('environment', 'in', [environment, EVERY_ENVIRONMENT])
  }
  query = query.where((eb) => eb('environment', '<>', EVERY_ENVIRONMENT).or('name', 'not in', placed))
  if (name !== undefined) query = query.where('name', '=', await wholeName(db, project, name))
  if (cursor !== undefined) query = query.where('id', '<', cursor)
  const ids = idsOf(await query.limit(limit + 1).execute())
  return {
    releases: await describeReleases(db, ids.slice(0, limit)),
    next: ids.length > limit ? String(ids[limit - 1]) : null,
  }
}

export async function readRelease(db: Db, project: string, id: number): Promise<ReleaseDetail | undefined> {
  const listed = await listedReleases(db, project).select('id').where('id', '=', id).execute()
  const [release] = await describeReleases(db, idsOf(listed))
  return release && { ...release, issues: await listTrends(db, id), files: await listFiles(db, id) }
}

async function describeReleases(db: Db, ids: number[]): Promise<Release[]> {
  if (ids.length === 0) return []
  const rows = await placedReleases(db).where('releases.id', 'in', ids).orderBy('releases.id', 'desc').execute()
  const [trendsOf, mapsOf] = [await countTrends(db, ids), await summariseMaps(db, ids)]

  return rows.map((row) => ({
    id: row.id,
    name: row.name || null,
    environment: row.environment || null,
    state: stateOf(row),
    createdAt: toIso(row.created_at),
    liveAt: row.live_at === null ? null : toIso(row.live_at),
    reportedAt: row.reported_at === null ? null : toIso(row.reported_at),
    ...healthOf(row),
    issueCounts: trendsOf(row.id),
    newIssues: trendsOf(row.id).new,
    ...mapsOf(row.id),
  }))
}

import { sql } from 'kysely'
import type { Artifact } from '../analysis/frames/artifacts/artifact.ts'
import { groupBy } from '../collections/group-by.ts'
import type { Context } from '../platform/context.ts'
import { groupOf } from '../platform/environments.ts'
import { inSteps } from '../platform/storage/steps.ts'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT, type ReleaseRow } from '../platform/storage/tables/releases.ts'
import { HOUR, startOfHour } from '../time/units.ts'
import { liveReleases } from './timeline.ts'

const ENVIRONMENTS_PER_GROUP = 10

/** Collects the artifacts that resolve reports, so that no report waits for a write of its own. */
export interface MapUse {
  noteUse(artifact: Artifact): void
  save(): Promise<void>
}

export function createMapUse({ store, now }: Context): MapUse {
  /** By artifact id: the hour of its last use. */
  const used = new Map<number, number>()
  return {
    noteUse: ({ id }) => void used.set(id!, startOfHour(now())),
    save: () =>
      inSteps({ store }, [...used], async (tx, [id, hour]) => {
        await tx
          .updateTable('artifacts')
          .set({ used_at: hour })
          .where('id', '=', id)
          .where(sql<boolean>`coalesce(used_at, 0) < ${hour}`)
          .execute()
        if (used.get(id) === hour) used.delete(id)
      }),
  }
}

/** A release that has maps. */
export interface UploadedRelease {
  id: number
  project: string
  environment: string
  name: string
  uploadedAt: number
  /** When its maps last resolved a report, or a visit, report or timing last named it. It is 0 if that has never happened. */
  usedAt: number
  /** It is the live release of an environment, so its maps are kept even with no traffic. */
  isLive: boolean
}

/** The releases that have maps, the newest upload first. */
export async function uploadedReleases(scan: Db): Promise<UploadedRelease[]> {
  const { rows: uploads } = await sql<Omit<UploadedRelease, 'isLive'>>`
    select id, project, environment, name, uploaded_at as "uploadedAt",
      (select coalesce(max(used_at), 0) from artifacts where release_id = releases.id) as "usedAt"
    from releases where uploaded_at is not null and removed_at is null
    order by uploaded_at desc, id desc`.execute(scan)
  const { rows: named } = await sql<{ project: string; environment: string; name: string; time: number | null }>`
    select project, environment, name, max(time) as time from (
      select project, environment, name, reported_at as time from releases where reported_at is not null
      union all
      select project, environment, name, visited_at from releases where visited_at is not null
      union all
      select project, environment, release,
        (select max(start) from performance_tallies where series = key and span = ${HOUR})
      from performance_series
    ) as uses
    where (project, name) in (select project, name from releases where uploaded_at is not null and removed_at is null)
    group by project, environment, name`.execute(scan)

  const keyOf = ({ project, name }: { project: string; name: string }): string => `${project} ${name}`
  const [uses, live] = [groupBy(named, keyOf), groupBy(await liveInUse(scan), keyOf)]
  return uploads.map((upload) => {
    const isServed = ({ environment }: { environment: string }): boolean =>
      [environment, EVERY_ENVIRONMENT].includes(upload.environment)
    const times = (uses.get(keyOf(upload)) ?? []).filter(isServed).map(({ time }) => time ?? 0)
    const usedAt = times.reduce((latest, time) => Math.max(latest, time), upload.usedAt)
    return { ...upload, usedAt, isLive: live.get(keyOf(upload))?.some(isServed) ?? false }
  })
}

/**
 * The live releases of the most recently used environments. The others may be previews, which never report their end.
 */
async function liveInUse(scan: Db): Promise<ReleaseRow[]> {
  const live = await liveReleases(scan).execute()
  const groups = groupBy(live, ({ project, environment }) => `${project} ${groupOf(environment)}`)
  return [...groups.values()].flatMap((group) => group.slice(0, ENVIRONMENTS_PER_GROUP))
}

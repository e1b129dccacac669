import { sql, type Updateable } from 'kysely'
import type { Db } from '../platform/storage/store.ts'
import type { ReleaseTables } from '../platform/storage/tables/releases.ts'
import { hasVisits, liveRelease, releaseNamed, releasesIn, type KnownRelease, type Place } from './timeline.ts'
import { compareVersions, skipsMajorVersion } from './version.ts'

/** What shows that a release is in use. */
export type Evidence = 'visits' | 'reports' | 'upload'

/** An environment, as one transaction sees it. */
export interface Timeline {
  tx: Db
  place: Place
  now: number
  live: KnownRelease | undefined
}

export async function openTimeline(tx: Db, place: Place, now: number): Promise<Timeline> {
  return { tx, place, now, live: await liveRelease(tx, place) }
}

/** Records that a release is in use, and gives its row. A new one that looks like a deploy is live from now on. */
export async function noteInUse(timeline: Timeline, name: string, evidence: Evidence): Promise<KnownRelease> {
  const { tx, place, live } = timeline
  if (live?.name === name) return live
  const known = await releaseNamed(tx, place, name)
  const release = known?.live_at ? known : await addLive(timeline, name)
  if (name && release.current_at === null && looksDeployed(release, live))
    await takeOver(timeline, release, { isAdopted: evidence !== 'visits' && !hasVisits(live) })
  return release
}

/** An upload that names its environment stands for a deploy, where no visits can tell. */
export async function noteUploadTo(tx: Db, place: Place, name: string, now: number): Promise<void> {
  const timeline = await openTimeline(tx, place, now)
  const isNew = !(await releaseNamed(tx, place, name))?.live_at
  if (name && isNew && !hasVisits(timeline.live)) await noteInUse(timeline, name, 'upload')
}

/** Makes a release the one that people get now. */
export async function takeOver(
  timeline: Timeline,
  release: KnownRelease,
  { isAdopted }: { isAdopted: boolean },
): Promise<void> {
  const { tx, now, live } = timeline
  const changes: Updateable<ReleaseTables['releases']> = { is_adopted: release.is_adopted || Number(isAdopted) }
  if (release.id !== live?.id) changes.current_at = Math.max(now, (live?.current_at ?? 0) + 1)
  if (release.current_at === null) changes.previous = live?.name ?? null
  await tx.updateTable('releases').set(changes).where('id', '=', release.id).execute()
  timeline.live = Object.assign(release, changes)
}

/** Anyone can name a release. One that is unlike the team's deploys must first take over the traffic. */
function looksDeployed(release: KnownRelease, live: KnownRelease | undefined): boolean {
  if (!live) return true
  if (release.live_at! < live.live_at!) return false
  // Of two releases, the one with an upload is surely the team's own.
  if (!release.built_at !== !live.built_at) return !!release.built_at
  return (
    compareVersions(release.name, live.name) >= 0 && (!!release.built_at || !skipsMajorVersion(live.name, release.name))
  )
}

async function addLive({ tx, place, now, live }: Timeline, name: string): Promise<KnownRelease> {
  const last = await releasesIn(tx, place)
    .clearSelect()
    .select(sql<number | null>`max(live_at)`.as('time'))
    .executeTakeFirstOrThrow()
  // The times give the order, so no two may be equal.
  const columns = { live_at: Math.max(now, (last.time ?? 0) + 1), previous: (name && live?.name) || null }
  await tx
    .insertInto('releases')
    .values({ project: place.project, environment: place.environment, name, created_at: now, ...columns })
    .onConflict((conflict) => conflict.columns(['project', 'environment', 'name']).doUpdateSet(columns))
    .execute()
  return (await releaseNamed(tx, place, name))!
}

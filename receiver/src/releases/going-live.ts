import { sql, type Updateable } from 'kysely'
import type { Db } from '../platform/storage/store.ts'
import type { ReleaseTables } from '../platform/storage/tables/releases.ts'
import {
  couldFollow,
  hasVisits,
  liveRelease,
  releaseNamed,
  releasesIn,
  type KnownRelease,
  type Place,
} from './timeline.ts'

/** What shows that a release is in use. */
export type Evidence = 'visits' | 'reports'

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
  if (known?.live_at) return known
  const release = await recordFirstUse(timeline, name)
  if (name && looksDeployed(release, live))
    await takeOver(timeline, release, { isAdopted: evidence === 'reports' && !hasVisits(live) })
  return release
}

/** An upload that names its environment stands for a deploy, where no visits can tell. */
export async function noteUploadTo(tx: Db, place: Place, name: string, now: number): Promise<void> {
  const timeline = await openTimeline(tx, place, now)
  if (!name || hasVisits(timeline.live)) return
  const known = await releaseNamed(tx, place, name)
  const release = known?.live_at ? known : await recordFirstUse(timeline, name)
  if (release.current_at === null && looksDeployed(release, timeline.live))
    await takeOver(timeline, release, { isAdopted: true })
}

/** Makes a release the one that people get now. */
export async function takeOver(
  timeline: Timeline,
  release: KnownRelease,
  { isAdopted }: { isAdopted: boolean },
): Promise<void> {
  const { tx, place, now } = timeline
  if (release.current_at !== null) await forgetPreviews(timeline, release.current_at)
  const live = await liveRelease(tx, place)
  const changes: Updateable<ReleaseTables['releases']> = { is_adopted: release.is_adopted || Number(isAdopted) }
  if (release.id !== live?.id) changes.current_at = Math.max(now, (live?.current_at ?? 0) + 1)
  if (release.current_at === null) {
    // It may have been previewed long ago, and its place in the order is that of its deploy.
    changes.live_at = Math.max(now, release.live_at!, (live?.live_at ?? 0) + 1)
    changes.previous = live?.name ?? null
  }
  await tx.updateTable('releases').set(changes).where('id', '=', release.id).execute()
  timeline.live = Object.assign(release, changes)
}

/** A release that gives way to an earlier one before it has had all the traffic was a preview or a canary. */
async function forgetPreviews({ tx, place }: Timeline, since: number): Promise<void> {
  await tx
    .updateTable('releases')
    .set({ current_at: null })
    .where((eb) => eb.and({ project: place.project, environment: place.environment, is_adopted: 0 }))
    .where('current_at', '>', since)
    .execute()
}

/** Anyone can name a release. One that is unlike the team's deploys must first take over the traffic. */
function looksDeployed(release: KnownRelease, live: KnownRelease | undefined): boolean {
  if (!live) return true
  // Of two releases, the one with an upload is surely the team's own.
  if (!release.built_at !== !live.built_at) return !!release.built_at
  return couldFollow(release, live)
}

async function recordFirstUse({ tx, place, now, live }: Timeline, name: string): Promise<KnownRelease> {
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

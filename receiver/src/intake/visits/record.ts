import { groupBy } from '../../collections/group-by.ts'
import { sum } from '../../collections/sum.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import { noteInUse, openTimeline } from '../../releases/going-live.ts'
import type { Takeovers } from '../../releases/takeovers.ts'
import type { KnownRelease, Place } from '../../releases/timeline.ts'
import { startOfHour } from '../../time/units.ts'
import { hasRoomFor } from './room.ts'

const MAX_ROUTES_PER_RELEASE = 200

/** What one message adds to a release's sums. */
export interface Visits extends Place {
  /** Empty if it named none. */
  release: string
  /** The page loads that began. */
  started: number
  /** For a sender that knows this itself. Our own client's failed visits are counted from their reports. */
  failed: number
  sampleRate: number
  routes: string[]
}

export interface Recording {
  tx: Db
  takeovers: Takeovers
  /** How many releases visits may add in an hour, or 0 for any number. */
  newReleasesPerHour: number
  now: number
}

/** Adds a group of messages to their releases' sums. Gives those that were left out, for naming too many releases. */
export async function recordVisits(recording: Recording, messages: Visits[]): Promise<Set<Visits>> {
  const { tx, takeovers, now } = recording
  const refused = new Set<Visits>()
  for (const ofPlace of groupBy(messages, ({ project, environment }) => `${project} ${environment}`).values()) {
    const { project, environment } = ofPlace[0]!
    const timeline = await openTimeline(tx, { project, environment }, now)
    const releases = new Map<string, KnownRelease>()
    for (const [name, own] of groupBy(ofPlace, ({ release }) => release)) {
      if (await hasRoomFor(timeline, name, recording.newReleasesPerHour)) {
        releases.set(name, await noteInUse(timeline, name, 'visits'))
        await addSums(tx, releases.get(name)!, own, now)
      } else for (const message of own) refused.add(message)
    }
    for (const { release, started } of ofPlace)
      if (started > 0 && releases.has(release)) await takeovers.noteVisit(timeline, releases.get(release)!)
  }
  return refused
}

async function addSums(tx: Db, { id }: KnownRelease, messages: Visits[], now: number): Promise<void> {
  const visits = sum(messages, ({ started }) => started)
  const failed = sum(messages, ({ failed }) => failed)
  const sampled = sum(messages, ({ started, sampleRate }) => started * sampleRate)
  const hour = startOfHour(now)
  await tx
    .updateTable('releases')
    .set((eb) => ({
      visited_at: hour,
      visits: eb('visits', '+', visits),
      sampled_visits: eb('sampled_visits', '+', sampled),
      failed_visits: eb('failed_visits', '+', failed),
    }))
    .where('id', '=', id)
    .execute()
  const add = 'on conflict (release_id, hour) do update set visits = release_hours.visits + excluded.visits'
  await insertRows(tx, 'release_hours', [{ release_id: id, hour, visits }], add)
  await addRoutes(
    tx,
    id,
    messages.flatMap(({ routes }) => routes),
  )
}

/** Routes past the limit are not counted. A fault on one of them is never proven fixed. */
async function addRoutes(tx: Db, releaseId: number, routes: string[]): Promise<void> {
  if (routes.length === 0) return
  const stored = await tx.selectFrom('release_routes').select('route').where('release_id', '=', releaseId).execute()
  const listed = new Set(stored.map(({ route }) => route))
  for (const route of routes) if (listed.size < MAX_ROUTES_PER_RELEASE) listed.add(route)
  const rows = [...groupBy(routes, (route) => route)]
    .filter(([route]) => listed.has(route))
    .map(([route, { length }]) => ({ release_id: releaseId, route, visits: length }))
  const add = 'on conflict (release_id, route) do update set visits = release_routes.visits + excluded.visits'
  await insertRows(tx, 'release_routes', rows, add)
}

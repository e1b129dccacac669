import { sql } from 'kysely'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { compareVersions } from './version.ts'

/** A fix to an old version, or an old tab's first report, comes among the last few releases that were met. */
const RECENT_RELEASES = 100

interface Place {
  project: string
  environment: string
}

export interface KnownRelease {
  name: string
  /** Commit hashes have no order of their own, so they stand in the order in which the receiver first met them. */
  position: number
  created_at: number
  reported_at: number | null
}

function releasesOf(db: Db, { project, environment }: Place) {
  return db
    .selectFrom('releases')
    .select((eb) => [
      'name',
      eb.fn.min('id').as('position'),
      eb.fn.min('created_at').as('created_at'),
      eb.fn.max('reported_at').as('reported_at'),
    ])
    .where('project', '=', project)
    .where('environment', 'in', [environment, EVERY_ENVIRONMENT])
    .where('name', '<>', '')
    .groupBy('name')
}

/** The last that was met, or the highest version of its series. */
export async function newestRelease(db: Db, place: Place): Promise<string | null> {
  return (await findNewestRelease(db, place))?.name ?? null
}

export async function findNewestRelease(db: Db, place: Place): Promise<KnownRelease | undefined> {
  const lastMet = (environment: string) =>
    db
      .selectFrom('releases')
      .select('name')
      .where((eb) => eb.and({ project: place.project, environment }))
      .orderBy('id', 'desc')
      .limit(RECENT_RELEASES)
  const names = sql<string>`(
    select name from ${lastMet(place.environment)} as own union select name from ${lastMet(EVERY_ENVIRONMENT)} as shared
  )`
  const [last, ...earlier] = await releasesOf(db, place)
    .where('name', 'in', names)
    .orderBy('position', 'desc')
    .limit(RECENT_RELEASES)
    .execute()
  return last && earlier.reduce((newest, one) => (compareVersions(one.name, newest.name) > 0 ? one : newest), last)
}

/** The nearest release before this one that still has maps. Anyone can report from a release, and so invent one. */
export async function previousUpload(db: Db, place: Place, release: string): Promise<string | undefined> {
  const own = await releasesOf(db, place).where('name', '=', release).executeTakeFirst()
  if (!own) return undefined
  const uploaded = db
    .selectFrom('releases')
    .select('name')
    .where('project', '=', place.project)
    .where('environment', 'in', [place.environment, EVERY_ENVIRONMENT])
    .where('uploaded_at', 'is not', null)
    .where('removed_at', 'is', null)
  const order = (one: KnownRelease, other: KnownRelease): number =>
    compareVersions(one.name, other.name) || one.position - other.position
  const known = await releasesOf(db, place).where('name', 'in', uploaded).execute()
  return known
    .filter((other) => order(other, own) < 0)
    .sort(order)
    .at(-1)?.name
}

/** Where the names don't tell, a release that the receiver has not met yet is newer than all that it has. */
export async function isOlderRelease(db: Db, place: Place, release: string, than: string): Promise<boolean> {
  const order = compareVersions(release, than)
  if (order !== 0 || release === than) return order < 0
  const positionOf = async (name: string) => (await findRelease(db, place, name))?.position ?? Infinity
  return (await positionOf(release)) < (await positionOf(than))
}

/** People name a commit by the start of its hash, as git and the dashboard show it. */
async function findRelease(db: Db, place: Place, name: string): Promise<KnownRelease | undefined> {
  const named = (whole: string) => releasesOf(db, place).where('name', '=', whole).executeTakeFirst()
  const exact = await named(name)
  if (exact || !/^[\da-f]{7,}$/.test(name)) return exact
  // An index has the first seven characters. One of the whole name would not serve `like` in every collation.
  const alike = await db
    .selectFrom('releases')
    .select('name')
    .where('project', '=', place.project)
    .where(sql`substr(name, 1, 7)`, '=', name.slice(0, 7))
    .where('name', 'like', `${name}%`)
    .limit(RECENT_RELEASES)
    .execute()
  for (const whole of new Set(alike.map((row) => row.name))) {
    const found = /^[\da-f]{40,64}$/.test(whole) && (await named(whole))
    if (found) return found
  }
  return undefined
}

// Which release is live in an environment, and which came before. `going-live.ts` and `takeovers.ts` write what this reads.
import { sql } from 'kysely'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT, type ReleaseRow } from '../platform/storage/tables/releases.ts'
import { compareVersions, skipsMajorVersion } from './version.ts'

/** A fix or a rollback concerns only the last few releases. */
export const RECENT_RELEASES = 50

export interface Place {
  project: string
  environment: string
}

export interface KnownRelease extends ReleaseRow {
  /** When its maps were first uploaded, for this environment or for all. */
  built_at: number | null
  /** Those of the release that was live before it. */
  previous_visits: number | null
}

export function releasesIn(db: Db, { project, environment }: Place) {
  return db
    .selectFrom('releases')
    .selectAll()
    .select([
      sql<number | null>`(select min(created_at) from releases as build
        where build.project = releases.project and build.name = releases.name and build.uploaded_at is not null
          and build.environment in (releases.environment, ${EVERY_ENVIRONMENT}))`.as('built_at'),
      sql<number | null>`(select visits from releases as earlier
        where earlier.project = releases.project and earlier.environment = releases.environment
          and earlier.name = releases.previous)`.as('previous_visits'),
    ])
    .where('project', '=', project)
    .where('environment', '=', environment)
}

export function releaseNamed(db: Db, place: Place, name: string): Promise<KnownRelease | undefined> {
  return releasesIn(db, place).where('name', '=', name).executeTakeFirst()
}

/** The release that people get now. */
export function liveRelease(db: Db, place: Place): Promise<KnownRelease | undefined> {
  return deployed(db, place).orderBy('current_at', 'desc').orderBy('id', 'desc').limit(1).executeTakeFirst()
}

/** The same for every environment of every project, with the one that was last in use first. */
export function liveReleases(db: Db) {
  return db
    .selectFrom('releases')
    .selectAll()
    .where('current_at', 'is not', null)
    .where(
      sql<boolean>`id = (select id from releases as latest
        where latest.project = releases.project and latest.environment = releases.environment
          and latest.current_at is not null
        order by latest.current_at desc, latest.id desc limit 1)`,
    )
    .orderBy(sql`coalesce(visited_at, reported_at, current_at)`, 'desc')
    .orderBy('id', 'desc')
}

/** The releases that people have got, with the last to go live first. After a rollback, that one is no longer live. */
export function deployedReleases(db: Db, place: Place): Promise<KnownRelease[]> {
  return deployed(db, place).orderBy('live_at', 'desc').orderBy('id', 'desc').limit(RECENT_RELEASES).execute()
}

function deployed(db: Db, place: Place) {
  return releasesIn(db, place).where('current_at', 'is not', null)
}

/** Whether visits tell what is live. If so, neither an upload nor a tab that was left open can. */
export function hasVisits(live: KnownRelease | undefined): boolean {
  return !!live?.visits || !!live?.previous_visits
}

/** Whether a release's version and build allow that it is a later deploy, and neither a stray name nor an old tab's. */
export function couldFollow(release: KnownRelease, earlier: Pick<KnownRelease, 'name' | 'built_at'>): boolean {
  const order = compareVersions(release.name, earlier.name)
  if (order !== 0) return order > 0 && (!!release.built_at || !skipsMajorVersion(earlier.name, release.name))
  return !release.built_at || release.built_at >= (earlier.built_at ?? 0)
}

/** The nearest release that was live before this one, and still has maps. */
export async function previousUpload(db: Db, place: Place, name: string): Promise<string | undefined> {
  let release = await releaseNamed(db, place, name)
  for (let steps = 0; release?.previous && steps < RECENT_RELEASES; steps++) {
    const maps = db
      .selectFrom('releases')
      .innerJoin('artifacts', 'artifacts.release_id', 'releases.id')
      .select('name')
      .where((eb) => eb.and({ project: place.project, name: release!.previous! }))
      .where('environment', 'in', [place.environment, EVERY_ENVIRONMENT])
    if (await maps.limit(1).executeTakeFirst()) return release.previous
    release = await releaseNamed(db, place, release.previous)
  }
  return undefined
}

export function isCommit(name: string): boolean {
  return /^[\da-f]{7,}$/.test(name)
}

/** People name a commit by the start of its hash, as git and the dashboard show it. Any other name is left as it is. */
export async function wholeName(db: Db, project: string, name: string): Promise<string> {
  if (!isCommit(name)) return name
  // An index has the first seven characters. One of the whole name would not serve `like` in every collation.
  const rows = await db
    .selectFrom('releases')
    .select('name')
    .where('project', '=', project)
    .where(sql`substr(name, 1, 7)`, '=', name.slice(0, 7))
    .where('name', 'like', `${name}%`)
    .orderBy('name')
    .limit(RECENT_RELEASES)
    .execute()
  return rows.find((row) => row.name === name || /^[\da-f]{40,64}$/.test(row.name))?.name ?? name
}

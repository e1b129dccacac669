import type { Fix } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { sum } from '../../collections/sum.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { deployedReleases, releaseNamed, type KnownRelease } from '../../releases/timeline.ts'
import { isErrorLevel } from '../issue.ts'
import { RELEASE_NAME } from '../variants.ts'
import { createFixTest } from './resolution.ts'

/** A fix holds once a fault that was still there would have stayed unseen less often than this. */
const CHANCE = 0.01
const MAX_ROUTES = 3
const ENOUGH_FAILED = 10

/** The visits that could have met a fault since its fix. */
interface Exposure extends Pick<Fix, 'visits' | 'routes'> {
  /** How many there have been for each such visit before the fix. */
  ratio: number
}

/** What visits say of a resolved issue's fix. There is nothing to say while the next release is awaited. */
export async function proveFix(db: Db, issue: IssueRow): Promise<Fix | null> {
  if (issue.status !== 'resolved') return null
  const hasFix = await createFixTest(db, issue)
  const deployed = await deployedReleases(db, issue)
  const releases = deployed.length > 0 ? deployed : [await releaseNamed(db, issue, '')].filter((row) => !!row)
  const fixed = releases.filter(hasFix)
  if (fixed.length === 0 && issue.fixed_in_next) return null
  const release = issue.fixed_in_next ? fixed.at(-1)!.name : issue.fixed_in

  const met = await visitsThatMet(db, issue)
  // Reports with no visit id, and merged issues, can count a visit twice. The release's own count never does.
  const failedIn = ({ name, sampled_visits, failed_visits }: KnownRelease): number =>
    Math.min(met.get(name) ?? 0, sampled_visits, isErrorLevel(issue.level) ? failed_visits : Infinity)
  const before = baselineOf(releases, failedIn)
  if (!before[0]) return { release, visits: 0, routes: [], expected: 0, verdict: 'unknown' }
  const failed = sum(before, failedIn)
  const { ratio, ...exposure } = fixed.includes(before[0])
    ? await exposureByTime(db, issue, before, fixed)
    : await exposureByRoute(db, issue, before, fixed)
  // If nothing had changed, this is how often all the failed visits would have come before the fix.
  const holds = (1 + ratio) ** -failed < CHANCE
  return { release, ...exposure, expected: Math.round(failed * ratio), verdict: holds ? 'holds' : 'unknown' }
}

/**
 * The releases that show how frequent the fault was: the last that had it, and earlier ones while that is too few visits.
 * One where it was frequent is left out, since a fix that only half worked may have followed.
 */
function baselineOf(newestFirst: KnownRelease[], failedIn: (release: KnownRelease) => number): KnownRelease[] {
  const [last, ...earlier] = newestFirst.slice(newestFirst.findIndex(failedIn), newestFirst.findLastIndex(failedIn) + 1)
  const baseline = last ? [last] : []
  for (const release of earlier) {
    if (sum(baseline, failedIn) >= ENOUGH_FAILED || failedIn(release) >= ENOUGH_FAILED) break
    baseline.push(release)
  }
  return baseline
}

/** By release name. */
async function visitsThatMet(db: Db, issue: IssueRow): Promise<Map<string, number>> {
  const rows = await db
    .selectFrom('variants')
    .select([RELEASE_NAME.as('name'), sql<number>`sum(visits)`.as('visits')])
    .where('issue_id', '=', issue.id)
    .where('visits', '>', 0)
    .groupBy(RELEASE_NAME)
    .execute()
  return new Map(rows.map(({ name, visits }) => [name, visits]))
}

/** For a fault that was mended with no new release, as in data or on the server. Routes are not counted by hour. */
async function exposureByTime(
  db: Db,
  issue: IssueRow,
  before: KnownRelease[],
  fixed: KnownRelease[],
): Promise<Exposure> {
  const rows = await db
    .selectFrom('release_hours')
    .select(['release_id', sql<number>`sum(visits)`.as('visits')])
    .where('release_id', 'in', idsOf(fixed))
    .where('hour', '>', issue.resolved_at!)
    .groupBy('release_id')
    .execute()
  const since = ({ id }: KnownRelease): number => rows.find((row) => row.release_id === id)?.visits ?? 0
  const visits = Math.round(sum(fixed, (release) => sampled(release, since(release))))
  return {
    visits,
    routes: [],
    ratio:
      visits /
      Math.max(
        sum(before, (release) => sampled(release, release.visits - since(release))),
        1,
      ),
  }
}

/** Only visits to the routes where the fault occurred can show that it is gone. An app with no router counts as one route. */
async function exposureByRoute(
  db: Db,
  issue: IssueRow,
  before: KnownRelease[],
  fixed: KnownRelease[],
): Promise<Exposure> {
  const counts = await db
    .selectFrom('release_routes')
    .selectAll()
    .where('release_id', 'in', idsOf([...before, ...fixed]))
    .execute()
  const total = Math.round(sum(fixed, (release) => release.sampled_visits))
  const totalBefore = sum(before, (release) => release.sampled_visits)
  const pages = await pagesOf(db, issue, before)
  if (counts.length === 0 || pages.length === 0 || pages.length > MAX_ROUTES)
    return { visits: total, routes: [], ratio: total / totalBefore }

  const visitsTo = (route: string, release: KnownRelease): number =>
    sampled(release, counts.find((row) => row.release_id === release.id && row.route === route)?.visits ?? 0)
  const visitsAfter = (route: string): number => sum(fixed, (release) => visitsTo(route, release))
  const reports = sum(pages, ({ count }) => count)
  return {
    visits: Math.min(total, Math.round(sum(pages, ({ route }) => visitsAfter(route)))),
    routes: pages.map(({ route }) => route),
    ratio: sum(pages, ({ route, count }) => {
      // A tab that is still open has yet to tell its later routes, although it may have reported from them.
      const visitsBefore = Math.max(
        sum(before, (release) => visitsTo(route, release)),
        Math.min(count, totalBefore),
      )
      return (count / reports) * (visitsAfter(route) / visitsBefore)
    }),
  }
}

/** The issue's reports in some releases by route, for one route more than are ever named. */
function pagesOf(db: Db, issue: IssueRow, releases: KnownRelease[]): Promise<{ route: string; count: number }[]> {
  const variants = db.selectFrom('variants').select('id').where('issue_id', '=', issue.id)
  return db
    .selectFrom('variant_facets')
    .select(['value as route', sql<number>`sum(count)`.as('count')])
    .where(
      'variant_id',
      'in',
      variants.where(
        RELEASE_NAME,
        'in',
        releases.map(({ name }) => name),
      ),
    )
    .where('facet', '=', 'page')
    .groupBy('value')
    .orderBy(sql`sum(count)`, 'desc')
    .orderBy('value')
    .limit(MAX_ROUTES + 1)
    .execute()
}

/** Of some of a release's visits, those whose errors the client's `sampleRate` let through. */
function sampled(release: KnownRelease, visits: number): number {
  return visits && (visits * release.sampled_visits) / release.visits
}

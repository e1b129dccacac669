// How a release's issues compare with those of the release before it.
import type { IssueTrend, ReleaseIssue } from '@vue-witness/protocol'
import { sql, type RawBuilder } from 'kysely'
import { findIssues, toIssue } from '../issues/issue.ts'
import type { Db } from '../platform/storage/store.ts'

/** An open issue is gone once this many visits to the release should have met it. */
const EXPECTED_VISITS = 3
const LISTED_ISSUES = 10

interface TrendRow extends Omit<ReleaseIssue, 'issue'> {
  issue_id: number
  /** By how much the share of visits that met it has risen. */
  rise: number
}

/** Starts a query with the table `trends`, which has a row for each issue of these releases or of their previous ones. */
function withTrends(releaseIds: number[]): RawBuilder<unknown> {
  return sql`
    with pairs as (
      select own.id, own.project, own.environment, own.name, own.previous,
        nullif(own.sampled_visits, 0) as size, nullif(earlier.sampled_visits, 0) as previous_size,
        coalesce(own.visits / nullif(own.sampled_visits, 0), 1) as scale,
        coalesce(earlier.visits / nullif(earlier.sampled_visits, 0), 1) as previous_scale
      from releases as own left join releases as earlier
        on earlier.project = own.project and earlier.environment = own.environment and earlier.name = own.previous
      where own.id in (${sql.join(releaseIds)})
    ), seen as (
      select issues.id, environment, status, coalesce(first_release, '') as first_name, coalesce(release, '') as name,
        sum(variants.count) as reports, sum(visits) as visits, max(is_return) as is_return
      from issues join variants on issue_id = issues.id
      where project in (select project from pairs) and environment in (select environment from pairs)
        and coalesce(release, '') in (select name from pairs union select previous from pairs)
        and variants.noise is null
      group by issues.id, coalesce(release, '')
    ), trends as (
      select pairs.id as release_id, own.id as issue_id,
        case when own.first_name = own.name then 'new' when own.is_return = 1 then 'returned' else 'continuing' end as trend,
        own.reports, round(own.visits * scale) as visits,
        coalesce(earlier.reports, 0) as "previousReports", coalesce(round(earlier.visits * previous_scale), 0) as "previousVisits",
        coalesce(own.visits / size, 0) - coalesce(earlier.visits / previous_size, 0) as rise
      from pairs join seen as own on own.environment = pairs.environment and own.name = pairs.name
        left join seen as earlier on earlier.id = own.id and earlier.name = pairs.previous
      union all
      select pairs.id, earlier.id, 'gone', 0, 0, earlier.reports, round(earlier.visits * previous_scale), 0
      from pairs join seen as earlier on earlier.environment = pairs.environment and earlier.name = pairs.previous
        left join seen as own on own.id = earlier.id and own.name = pairs.name
      where own.id is null
        and (earlier.status = 'resolved' or earlier.visits * size / previous_size >= ${sql.lit(EXPECTED_VISITS)})
    )`
}

/** Gives a function from a release's id to its numbers of issues. The releases are all of one project. */
export async function countTrends(scan: Db, releaseIds: number[]): Promise<(id: number) => Record<IssueTrend, number>> {
  const { rows } = await sql<{ release_id: number; trend: IssueTrend; count: number }>`
    ${withTrends(releaseIds)} select release_id, trend, count(*) as count from trends group by release_id, trend
  `.execute(scan)
  return (id) => {
    const counts = { new: 0, returned: 0, continuing: 0, gone: 0 }
    for (const { release_id, trend, count } of rows) if (release_id === id) counts[trend] = count
    return counts
  }
}

/** The most frequent issues of each trend. */
export async function listTrends(scan: Db, releaseId: number): Promise<ReleaseIssue[]> {
  const { rows } = await sql<TrendRow>`
    ${withTrends([releaseId])}
    select * from (
      select *, row_number() over (partition by trend order by reports desc, "previousReports" desc, issue_id) as place
      from trends
    ) as ranked where place <= ${LISTED_ISSUES} order by place, issue_id`.execute(scan)
  return (await withIssues(scan, rows)).map(({ entry }) => entry)
}

/** The errors that a larger share of visits meets than before, with the largest rise first. */
export async function risenIssues(scan: Db, releaseId: number): Promise<{ entry: ReleaseIssue; rise: number }[]> {
  const { rows } = await sql<TrendRow>`
    ${withTrends([releaseId])}
    select trends.* from trends join issues on issues.id = issue_id
    where rise > 0 and level in ('fatal', 'error') order by rise desc, issue_id limit ${LISTED_ISSUES}`.execute(scan)
  return withIssues(scan, rows)
}

async function withIssues(db: Db, rows: TrendRow[]): Promise<{ entry: ReleaseIssue; rise: number }[]> {
  const ids = rows.map(({ issue_id }) => issue_id)
  const issues = ids.length > 0 ? await findIssues(db, ids) : undefined
  return rows.flatMap(({ issue_id, rise, trend, reports, visits, previousReports, previousVisits }) => {
    const issue = issues?.get(issue_id)
    if (!issue) return []
    return { entry: { issue: toIssue(issue), trend, reports, visits, previousReports, previousVisits }, rise }
  })
}

import type { DigestAlert, DigestList, DigestSection } from '@vue-witness/protocol'
import { groupBy } from '../../collections/group-by.ts'
import { toIssue } from '../../issues/issue.ts'
import { countPeople } from '../../issues/users/key.ts'
import { ENVIRONMENT_GROUPS, groupOf } from '../../platform/environments.ts'
import { performanceLines } from '../../performance/digest.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Place } from '../../releases/timeline.ts'
import { toIso } from '../../time/units.ts'
import { byAudience, type Audience, type Rules } from '../rules.ts'
import { readActivity, type Activity, type DigestPeriod, type ListName } from './activity.ts'
import { judgedReleases, placesWithDeploys, recentFixes } from './releases.ts'

const LISTED_ISSUES = 10
/**
 * Any page can invent environments, so only this many sections list their issues: production first, then the busiest.
 */
const DETAILED_SECTIONS = 10

/** The digests of a period: one for each audience for which something happened. */
export async function collectDigests(scan: Db, rules: Rules, period: DigestPeriod): Promise<[Audience, DigestAlert][]> {
  const all = await readActivity(scan, period, LISTED_ISSUES)
  const keyOf = ({ project, environment }: Place): string => `${project} ${environment}`
  const byPlace = groupBy(all, keyOf)
  const places = [...all.filter(({ count }) => count > 0), ...(await placesWithDeploys(scan, period))]
  const scopes = [...groupBy(places, keyOf)]
    .map(([key, [first]]) => {
      const { project, environment } = first!
      const activity = byPlace.get(key) ?? []
      const rank = ENVIRONMENT_GROUPS.indexOf(groupOf(environment))
      return { place: { project, environment }, activity, reports: sum(activity, 'list_count'), rank }
    })
    .sort((one, other) => one.rank - other.rank || other.reports - one.reports)

  const digests: [Audience, DigestAlert][] = []
  for (const [audience, group] of byAudience(scopes, ({ place }) => rules(place))) {
    const sections: DigestSection[] = []
    for (const { place, activity } of group)
      sections.push(await toSection(scan, place, activity, period, sections.length < DETAILED_SECTIONS))
    digests.push([audience, { type: 'digest', from: toIso(period.from), to: toIso(period.to), sections }])
  }
  return digests
}

async function toSection(
  db: Db,
  place: Place,
  activity: Activity[],
  period: DigestPeriod,
  detailed: boolean,
): Promise<DigestSection> {
  const { from } = period
  const lists = groupBy(activity, ({ list }) => list)
  const list = (name: ListName): Promise<DigestList> => toList(db, lists.get(name) ?? [], from, detailed)
  return {
    ...place,
    reportCount: sum(activity, 'list_count'),
    previousReportCount: sum(activity, 'list_previous'),
    new: await list('new'),
    returned: await list('returned'),
    frequent: await list('frequent'),
    performance: detailed ? await performanceLines(db, { ...place, ...period }) : [],
    releases: detailed ? await judgedReleases(db, place, period) : [],
    fixes: detailed ? await recentFixes(db, place, period) : [],
  }
}

async function toList(db: Db, activity: Activity[], from: number, detailed: boolean): Promise<DigestList> {
  const issues: DigestList['issues'] = []
  for (const { id, count, previous } of detailed ? activity : []) {
    const issue = await db.selectFrom('issues').selectAll().where('id', '=', id).executeTakeFirst()
    if (issue)
      issues.push({ issue: toIssue(issue), count, previousCount: previous, users: await usersSince(db, id, from) })
  }
  return { issueCount: activity[0]?.list_issues ?? 0, issues }
}

async function usersSince(db: Db, issueId: number, from: number): Promise<number> {
  const { users } = await db
    .selectFrom('variant_users')
    .select(countPeople(issueId).as('users'))
    .where('variant_id', 'in', db.selectFrom('variants').select('id').where('issue_id', '=', issueId))
    .where('last_seen', '>=', from)
    .executeTakeFirstOrThrow()
  return users
}

/** Adds up a total that each row of a list repeats. */
function sum(activity: Activity[], field: 'list_count' | 'list_previous'): number {
  return activity.reduce((total, row) => total + (row.place === 1 ? row[field] : 0), 0)
}

import { deferTasks } from '../../issues/deferred/tasks.ts'
import { MANY_VARIANTS } from '../../issues/variants.ts'
import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow, IssueTables } from '../../platform/storage/tables/issues.ts'
import { MINUTE } from '../../time/units.ts'
import { userKey, type Placement } from './entry.ts'

/** An issue's count of users stops here. */
const MAX_USERS_PER_ISSUE = 100_000
const FEW_VARIANTS = 30

type UserRow = IssueTables['variant_users']

interface Sighting {
  issue: IssueRow
  /** Whether the issue has reports in other variants. */
  hasSiblings: boolean
  row: UserRow
}

/** Notes who was affected. Gives, by issue id, how many of them the issue had not met. */
export async function addUsers(tx: Db, placements: Placement[], now: number): Promise<Map<number, number>> {
  const sightings = sightingsIn(placements, now)
  const known = await findKnown(tx, sightings)
  const rows: UserRow[] = []
  const met = new Set<string>()
  const newUsers = new Map<number, number>()
  for (const sighting of sightings) {
    const { issue, row } = sighting
    // Rewriting a user's row for each report would double the pages that a storm commits, so a minute is near enough.
    if ((known.get(sighting) ?? 0) < now - (now % MINUTE)) rows.push(row)
    if (known.has(sighting) || met.has(`${issue.id} ${row.user_key}`)) continue
    met.add(`${issue.id} ${row.user_key}`)
    newUsers.set(issue.id, (newUsers.get(issue.id) ?? 0) + 1)
  }
  await insertRows(
    tx,
    'variant_users',
    rows,
    'on conflict (variant_id, user_key) do update set last_seen = excluded.last_seen',
  )
  return newUsers
}

function sightingsIn(placements: Placement[], now: number): Sighting[] {
  const sightings = new Map<string, Sighting>()
  for (const { issue, variant, entries } of placements) {
    if (issue.users >= MAX_USERS_PER_ISSUE) continue
    for (const { report } of entries) {
      const { id, email, name } = report.head.user ?? {}
      const key = userKey(report.head)
      if (key === undefined) continue
      const row = {
        variant_id: variant.id,
        user_key: key,
        label: [id, email, name].filter(Boolean).join(' '),
        last_seen: now,
      }
      sightings.set(`${variant.id} ${key}`, { issue, hasSiblings: variant.count !== issue.count, row })
    }
  }
  return [...sightings.values()]
}

/** The sightings whose issue has met the user, each with the time of the user's row in its own variant, if there is one. */
async function findKnown(tx: Db, sightings: Sighting[]): Promise<Map<Sighting, number | null>> {
  const candidates = sightings.filter(({ issue }) => issue.users > 0)
  // With a join, PostgreSQL may read the whole table instead of a few rows.
  const own = await withValues<{ place: number; last_seen: number | null }>(
    tx,
    candidates.map(({ row }, place) => [place, row.variant_id, row.user_key]),
    (values) => `
      with wanted (place, variant_id, user_key) as (${values})
      select place,
        (select last_seen from variant_users where variant_id = wanted.variant_id and user_key = wanted.user_key) as last_seen
      from wanted`,
  )
  const known = new Map<Sighting, number | null>()
  for (const { place, last_seen } of own) if (last_seen !== null) known.set(candidates[place]!, last_seen)
  const inDoubt = candidates.filter((sighting) => sighting.hasSiblings && !known.has(sighting))
  const toRecount: number[] = []
  for (const { place, found } of await findInSiblings(tx, inDoubt)) {
    if (found !== null) known.set(inDoubt[place]!, null)
    if (found === 'too many') toRecount.push(inDoubt[place]!.issue.id)
  }
  await deferTasks(tx, 'users', toRecount)
  return known
}

/**
 * A row is sought among the issue's variants while those are few, and otherwise among the user's rows. If both are too
 * many, the user passes for known until the issue is recounted.
 */
function findInSiblings(tx: Db, sightings: Sighting[]): Promise<{ place: number; found: 'met' | 'too many' | null }[]> {
  const hasAtMost = (most: number, rows: string): string => `(select 1 from ${rows} limit 1 offset ${most}) is null`
  const ofIssue = 'variants where issue_id = wanted.issue_id'
  // Nested, so that neither database can change the order of the tables.
  const byIssue = `(select 'met' from ${ofIssue}
    and (select 1 from variant_users where variant_id = variants.id and user_key = wanted.user_key) = 1 limit 1)`
  const ofUser = 'variant_users where user_key = wanted.user_key'
  const byUser = `(select 'met' from ${ofUser}
    and (select issue_id from variants where id = variant_users.variant_id) = wanted.issue_id limit 1)`
  return withValues(
    tx,
    sightings.map(({ issue, row }, place) => [place, issue.id, row.user_key]),
    (values) => `
      with wanted (place, issue_id, user_key) as (${values})
      select place, case
        when ${hasAtMost(FEW_VARIANTS, ofIssue)} then ${byIssue}
        when ${hasAtMost(MANY_VARIANTS, ofUser)} then ${byUser}
        when ${hasAtMost(MANY_VARIANTS, ofIssue)} then ${byIssue}
        else 'too many'
      end as found from wanted`,
  )
}

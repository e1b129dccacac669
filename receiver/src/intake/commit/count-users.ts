import { groupBy } from '../../collections/group-by.ts'
import { deferTasks } from '../../issues/deferred/tasks.ts'
import type { UserRef } from '../../issues/users/register.ts'
import { MANY_VARIANTS } from '../../issues/variants.ts'
import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { MINUTE } from '../../time/units.ts'
import type { Entry, Placement } from './entry.ts'

/** An issue takes no further users once it has this many. */
const MAX_USERS_PER_ISSUE = 100_000

/** One user's entries in one variant. */
export interface AffectedUser extends UserRef {
  variant_id: number
  entries: Entry[]
  issue: IssueRow
  /** Whether the issue has reports in other variants. */
  hasSiblings: boolean
  /** Whether the issue has not had this key before. */
  isNew?: boolean
  /** Whether they have met the variant in this minute already. */
  isRepeat?: boolean
}

/** Adds users to the variants that they met. `newUsers` has, by issue id, how many are new to the issue. */
export async function countUsers(
  tx: Db,
  placements: Placement[],
  now: number,
): Promise<{ affected: AffectedUser[]; newUsers: Map<number, number> }> {
  const users = placements.flatMap(affectedUsersIn)
  const known = await findKnown(tx, users)
  const affected = users.filter((user) => known.has(user) || user.issue.users < MAX_USERS_PER_ISSUE)
  const met = new Set<string>()
  const newUsers = new Map<number, number>()
  for (const user of affected) {
    const { issue, user_key } = user
    user.isRepeat = (known.get(user) ?? 0) >= now - (now % MINUTE)
    if (known.has(user) || met.has(`${issue.id} ${user_key}`)) continue
    met.add(`${issue.id} ${user_key}`)
    user.isNew = true
    newUsers.set(issue.id, (newUsers.get(issue.id) ?? 0) + 1)
  }
  // Rewriting a user's row for each report would add to the pages that a storm commits, so a minute is near enough.
  const stale = affected.filter(({ isRepeat }) => !isRepeat)
  await insertRows(
    tx,
    'variant_users',
    stale.map(({ variant_id, user_key }) => ({ variant_id, user_key, last_seen: now })),
    'on conflict (variant_id, user_key) do update set last_seen = excluded.last_seen',
  )
  return { affected, newUsers }
}

function affectedUsersIn({ issue, variant, entries }: Placement): AffectedUser[] {
  const hasSiblings = variant.count !== issue.count
  return [...groupBy(entries, ({ userKey }) => userKey)].flatMap(([user_key, own]) =>
    user_key ? { project: issue.project, user_key, variant_id: variant.id, entries: own, issue, hasSiblings } : [],
  )
}

/** The users whom their issue has already counted, each with the `last_seen` of its row in this variant, or `null`. */
async function findKnown(tx: Db, users: AffectedUser[]): Promise<Map<AffectedUser, number | null>> {
  const candidates = users.filter(({ issue }) => issue.users > 0)
  // With a join, PostgreSQL may read the whole table instead of a few rows.
  const own = await withValues<{ place: number; last_seen: number | null }>(
    tx,
    candidates.map(({ variant_id, user_key }, place) => [place, variant_id, user_key]),
    (values) => `
      with wanted (place, variant_id, user_key) as (${values})
      select place,
        (select last_seen from variant_users where variant_id = wanted.variant_id and user_key = wanted.user_key) as last_seen
      from wanted`,
  )
  const known = new Map<AffectedUser, number | null>()
  for (const { place, last_seen } of own) if (last_seen !== null) known.set(candidates[place]!, last_seen)
  const inDoubt = candidates.filter((user) => user.hasSiblings && !known.has(user))
  const toRecount: number[] = []
  for (const { place, found } of await findInSiblings(tx, inDoubt)) {
    if (found !== null) known.set(inDoubt[place]!, null)
    if (found === 'too many') toRecount.push(inDoubt[place]!.issue.id)
  }
  await deferTasks(tx, 'users', toRecount)
  return known
}

/**
 * Looks for each user in the issue's other variants. It searches the user's rows if those are few, or else the issue's
 * variants. If both are too many, the user counts as known until the issue is recounted.
 */
function findInSiblings(tx: Db, users: AffectedUser[]): Promise<{ place: number; found: 'met' | 'too many' | null }[]> {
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
    users.map(({ issue, user_key }, place) => [place, issue.id, user_key]),
    (values) => `
      with wanted (place, issue_id, user_key) as (${values})
      select place, case
        when ${hasAtMost(MANY_VARIANTS, ofUser)} then ${byUser}
        when ${hasAtMost(MANY_VARIANTS, ofIssue)} then ${byIssue}
        else 'too many'
      end as found from wanted`,
  )
}

import { sql } from 'kysely'
import type { IssueTables } from '../issues/tables.ts'
import { chunks } from '../storage/chunks.ts'
import type { Db } from '../storage/store.ts'
import type { Placement } from './entry.ts'

/** An issue's count of users stops here. */
const MAX_USERS_PER_ISSUE = 100_000

/** Notes who was affected. Gives, by issue id, how many of them the issue had not met. */
export async function addUsers(tx: Db, placements: Placement[], now: number): Promise<Map<number, number>> {
  const rows = new Map<string, IssueTables['variant_users']>()
  const issueIds = new Map<number, number>()
  for (const { issue, variant, entries } of placements) {
    if (issue.users >= MAX_USERS_PER_ISSUE) continue
    issueIds.set(variant.id, issue.id)
    for (const { report } of entries) {
      const { id, email, name } = report.head.user ?? {}
      const key = id ?? email ?? name
      if (key === undefined) continue
      const label = [id, email, name].filter(Boolean).join(' ')
      rows.set(`${variant.id} ${key}`, { variant_id: variant.id, user_key: key, label, last_seen: now })
    }
  }

  const newUsers = new Map<number, number>()
  for (const part of chunks([...rows.values()])) {
    const known = await knownUsers(
      tx,
      part.map((row) => [issueIds.get(row.variant_id)!, row.user_key]),
    )
    for (const row of part) {
      const issueId = issueIds.get(row.variant_id)!
      if (known.has(`${issueId} ${row.user_key}`)) continue
      known.add(`${issueId} ${row.user_key}`)
      newUsers.set(issueId, (newUsers.get(issueId) ?? 0) + 1)
    }
    await tx
      .insertInto('variant_users')
      .values(part)
      .onConflict((conflict) => conflict.columns(['variant_id', 'user_key']).doUpdateSet({ last_seen: now }))
      .execute()
  }
  return newUsers
}

async function knownUsers(tx: Db, pairs: [issueId: number, userKey: string][]): Promise<Set<string>> {
  const wanted = sql.join(pairs.map(([issueId, userKey]) => sql`(cast(${issueId} as bigint), ${userKey})`))
  const { rows } = await sql<{ issue_id: number; user_key: string }>`
    with wanted (issue_id, user_key) as (values ${wanted})
    select issue_id, user_key from wanted where exists (
      select 1 from variants cross join variant_users
      where variants.issue_id = wanted.issue_id and variant_id = variants.id and variant_users.user_key = wanted.user_key
    )`.execute(tx)
  return new Set(rows.map((row) => `${row.issue_id} ${row.user_key}`))
}

import { sql } from 'kysely'
import type { Db } from '../platform/storage/store.ts'

/**
 * Selects the variants that represent some issues to the team: those that an alert has shown or a member has decided
 * on, or else each issue's first. Until its maps arrive, an issue may also hold other faults that no one has seen.
 */
export function shownVariants(db: Db, issueIds: number[]) {
  const variants = db.selectFrom('variants').where('issue_id', 'in', issueIds)
  const shownAt = sql`coalesce(told_at, decided_at)`
  const first = sql<number>`coalesce(min(case when noise is null then id end), min(id))`
  return variants
    .select('id')
    .where(shownAt, 'is not', null)
    .unionAll(
      variants
        .select(first.as('id'))
        .groupBy('issue_id')
        .having(sql`count(${shownAt})`, '=', 0),
    )
}

/** When a member last set the issue's status or merged it, or `null` if no one has. */
export async function lastDecision(db: Db, issueId: number): Promise<number | null> {
  const { time } = await db
    .selectFrom('variants')
    .select((eb) => eb.fn.max<number | null>('decided_at').as('time'))
    .where('issue_id', '=', issueId)
    .executeTakeFirstOrThrow()
  return time
}

import { insertRows } from '../platform/storage/bulk.ts'
import type { Db } from '../platform/storage/store.ts'
import type { IssueRow } from '../platform/storage/tables/issues.ts'
import type { IssueListener } from './events.ts'
import { moveVariants } from './lasting/variants.ts'

/** Moves all that hangs on `dropped` to `kept`, and leaves its id leading there. Users, times and status are the caller's. */
export async function absorb(
  tx: Db,
  kept: IssueRow,
  dropped: IssueRow,
  listener: Pick<IssueListener, 'onIssuesMerged'>,
): Promise<void> {
  await moveVariants(tx, { from: dropped.id, into: kept.id })
  for (const table of ['merged_issues', 'merged_faults', 'history'] as const)
    await tx.updateTable(table).set({ issue_id: kept.id }).where('issue_id', '=', dropped.id).execute()
  await tx.insertInto('merged_issues').values({ id: dropped.id, issue_id: kept.id }).execute()
  const likenesses = await tx.selectFrom('likenesses').selectAll().where('issue_id', '=', dropped.id).execute()
  await insertRows(
    tx,
    'likenesses',
    likenesses.map((row) => ({ ...row, issue_id: kept.id })),
    'on conflict do nothing',
  )
  if (kept.assignee === null && dropped.assignee !== null)
    await tx.updateTable('issues').set({ assignee: dropped.assignee }).where('id', '=', kept.id).execute()
  await listener.onIssuesMerged(tx, dropped.id, kept.id)
  await tx.deleteFrom('issues').where('id', '=', dropped.id).execute()
}

/** From now on, the reports with these fingerprints go to the issue. */
export async function claimFaults(tx: Db, issue: IssueRow, fingerprints: string[], mergedAt: number): Promise<void> {
  const { id, project, environment } = issue
  await insertRows(
    tx,
    'merged_faults',
    [...new Set(fingerprints)].map((fingerprint) => ({
      project,
      environment,
      fingerprint,
      issue_id: id,
      merged_at: mergedAt,
    })),
    'on conflict (project, environment, fingerprint) do update set issue_id = excluded.issue_id, merged_at = excluded.merged_at',
  )
}

/** When someone last merged another issue into this one, or `null` if no one has. */
export async function lastMerge(db: Db, issueId: number): Promise<number | null> {
  const { time } = await db
    .selectFrom('merged_faults')
    .select((eb) => eb.fn.max<number | null>('merged_at').as('time'))
    .where('issue_id', '=', issueId)
    .executeTakeFirstOrThrow()
  return time
}

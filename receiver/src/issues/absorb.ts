import { insertRows } from '../platform/storage/bulk.ts'
import type { Db } from '../platform/storage/store.ts'
import type { IssueRow } from '../platform/storage/tables/issues.ts'
import type { IssueListener } from './events.ts'
import { moreSevere } from './issue.ts'
import { moveVariants } from './variants.ts'

/**
 * Moves everything that belongs to `dropped` to `kept`, deletes `dropped`, and redirects its id. The caller must update
 * the user count, the times and the status.
 */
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

/** The times, releases, level and noise of two issues as one. */
export function spanOf(kept: IssueRow, dropped: IssueRow): Partial<IssueRow> {
  const { first_seen, first_release } = dropped.first_seen < kept.first_seen ? dropped : kept
  const { last_seen, last_release } = dropped.last_seen > kept.last_seen ? dropped : kept
  return {
    first_seen,
    first_release,
    last_seen,
    last_release,
    level: moreSevere(kept.level, dropped.level),
    noise: dropped.noise && kept.noise,
  }
}

/** From now on, the reports with these fingerprints go to the issue. */
export async function claimFaults(tx: Db, issue: IssueRow, fingerprints: string[]): Promise<void> {
  const { id, project, environment } = issue
  await insertRows(
    tx,
    'merged_faults',
    [...new Set(fingerprints)].map((fingerprint) => ({ project, environment, fingerprint, issue_id: id })),
    'on conflict (project, environment, fingerprint) do update set issue_id = excluded.issue_id',
  )
}

/** Whether a member has merged another issue into this one. */
export async function isMerged(db: Db, issueId: number): Promise<boolean> {
  const claim = db.selectFrom('merged_faults').select('issue_id').where('issue_id', '=', issueId).limit(1)
  return (await claim.executeTakeFirst()) !== undefined
}

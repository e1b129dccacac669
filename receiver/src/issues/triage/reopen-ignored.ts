import type { Context } from '../../platform/context.ts'
import { idsOf, sweep } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueEvent, IssueListener } from '../events.ts'
import { publishIssueEvents } from '../publish.ts'
import { NOT_IGNORED } from '../status.ts'

const ISSUES_PER_PIECE = 25

/** Reopens the issues that were ignored until a time that has come. */
export function reopenDueIssues(context: Context, listener: Pick<IssueListener, 'onIssueEvents'>): Promise<void> {
  const now = context.now()
  const due = (db: Db) => db.selectFrom('issues').select('id').where('ignored_until', '<=', now)
  return sweep(context, due(context.store.db), ISSUES_PER_PIECE, async (tx, rows, announce) => {
    const ids = idsOf(await due(tx).where('id', 'in', idsOf(rows)).execute())
    await publishIssueEvents(tx, await reopenIgnored(tx, ids, now), listener, announce, now)
    announce({ type: 'issues', ids })
  })
}

/** Reopens ignored issues, and gives a `returned` event for each. */
export async function reopenIgnored(tx: Db, ids: number[], now: number): Promise<IssueEvent[]> {
  if (ids.length === 0) return []
  const issues = await tx
    .updateTable('issues')
    .set({ status: 'open', returned_at: now, ...NOT_IGNORED })
    .where('id', 'in', ids)
    .returningAll()
    .execute()
  return issues.map((issue) => ({ type: 'returned', issue, wasIgnored: true }))
}

import type { HistoryEvent, HistoryEntry, IssueHistory } from '@vue-witness/protocol'
import { sql } from 'kysely'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import { idsOf, sweep } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import type { HistoryRow } from '../../platform/storage/tables/triage.ts'
import { toIso } from '../../time/units.ts'
import { describeResolution } from '../fix/resolution.ts'
import { untilOf } from '../issue.ts'

/** Notes don't count against this limit, and are not deleted by it. */
const KEPT_CHANGES_PER_ISSUE = 200
const ENTRIES_PER_PIECE = 200

/** Who does something, and when. With no `by`, it is the receiver. */
export interface Author {
  by?: Pick<Caller, 'name' | 'member'>
  now: number
}

/** The entry for an issue that has just got its status. */
export function statusEventOf(issue: IssueRow): HistoryEvent {
  if (issue.status === 'open') return { type: 'reopened' }
  if (issue.status === 'ignored') return { type: 'ignored', until: untilOf(issue) }
  return { type: 'resolved', ...describeResolution(issue) }
}

export async function addEntries(
  tx: Db,
  author: Author,
  events: [issueId: number, event: HistoryEvent][],
): Promise<void> {
  await insertRows(
    tx,
    'history',
    events.map(([issueId, event]) => toRow(author, issueId, event)),
  )
}

export async function addEntry(tx: Db, author: Author, issueId: number, event: HistoryEvent): Promise<HistoryEntry> {
  const [row] = await insertRows<'history', HistoryRow>(tx, 'history', [toRow(author, issueId, event)], 'returning *')
  return toEntry(row!)
}

function toRow({ by, now }: Author, issueId: number, { type, ...details }: HistoryEvent): Omit<HistoryRow, 'id'> {
  return {
    issue_id: issueId,
    type,
    details: JSON.stringify(details),
    actor: by?.name ?? null,
    member_id: by?.member?.id ?? null,
    created_at: now,
  }
}

export async function readEntries(
  db: Db,
  issueId: number,
  { limit, cursor }: { limit: number; cursor?: string | undefined },
): Promise<IssueHistory> {
  const rows = await db
    .selectFrom('history')
    .selectAll()
    .where('issue_id', '=', issueId)
    .$if(cursor !== undefined, (query) => query.where('id', '<', Number(cursor)))
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute()
  return { entries: rows.slice(0, limit).map(toEntry), next: rows.length > limit ? String(rows[limit - 1]!.id) : null }
}

export function toEntry({ id, type, details, actor, member_id, created_at }: HistoryRow): HistoryEntry {
  return { id, time: toIso(created_at), by: actor, memberId: member_id, type, ...JSON.parse(details) }
}

export function expireHistory(context: Context): Promise<void> {
  const scan = context.store.jobScan
  const changes = scan
    .selectFrom('history')
    .select(['id', sql<number>`row_number() over (partition by issue_id order by id desc)`.as('age')])
    .where('type', '<>', 'note')
  const expired = scan.selectFrom(changes.as('changes')).select('id').where('age', '>', KEPT_CHANGES_PER_ISSUE)
  return sweep(context, expired, ENTRIES_PER_PIECE, async (tx, rows) => {
    await tx.deleteFrom('history').where('id', 'in', idsOf(rows)).execute()
  })
}

import type { ReportList } from '@vue-witness/protocol'
import { sql } from 'kysely'
import type { Store } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { toIso } from '../../time/units.ts'
import { matchingKeys } from '../users/find.ts'
import { reportsIn, type ReportTable } from '../users/latest.ts'

/** A sample keeps the first reports of every release, so it has no other bound. */
const MAX_LISTED_REPORTS = 5000

/** An issue's sample, newest first. With `user`, which is read as in the list of issues, it is their kept reports. */
export async function listReports(store: Store, { id, project }: IssueRow, user?: string): Promise<ReportList> {
  const from = (table: ReportTable) =>
    reportsIn(store.scan, table)
      .select(['uuid', 'received_at', 'release'])
      .where('issue_id', '=', id)
      .$if(!!user, (all) => all.where(sql<boolean>`(project, user_key) in (${matchingKeys(store, user!, project)})`))
  const ordered = user
    ? from('reports').unionAll(from('latest_reports')).orderBy('received_at', 'desc')
    : from('reports').orderBy('kept.id', 'desc')
  const rows = await ordered.limit(MAX_LISTED_REPORTS).execute()
  return { reports: rows.map((row) => ({ id: row.uuid, receivedAt: toIso(row.received_at), release: row.release })) }
}

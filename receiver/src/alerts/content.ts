import type { AlertContent, Issue, IssueAlertType } from '@vue-witness/protocol'
import { findIssue, toIssue } from '../issues/issue.ts'
import { findReport, newestReport } from '../issues/reports/stored.ts'
import { readerOf } from '../issues/variants.ts'
import type { Store } from '../platform/storage/store.ts'
import type { AlertRow } from '../platform/storage/tables/alerts.ts'

/** An alert's stored content, or else content built from its issue as it is now. Undefined if the issue has expired. */
export async function contentOf(store: Store, row: AlertRow): Promise<AlertContent | undefined> {
  const { db } = store
  if (row.content) return JSON.parse(row.content)
  const issue = row.issue_id === null ? undefined : await findIssue(db, row.issue_id)
  if (!issue) return undefined
  // The report may have left the issue's sample since, or have been regrouped into another issue.
  const own = row.report_uuid ? await findReport(db, issue.project, row.report_uuid) : undefined
  const report = own?.issueId === issue.id ? own : await newestReport(await readerOf(store, issue.id), issue.id)
  const earlier = report?.relatedReportId && (await findReport(db, issue.project, report.relatedReportId))
  const related = earlier && (await findIssue(db, earlier.issueId))
  return {
    type: row.type === 'assignee' ? 'returned' : (row.type as IssueAlertType),
    issue: toIssue(issue),
    ...(report && { report }),
    ...(related && { relatedIssue: toIssue(related) }),
    ...(row.rate && { rate: JSON.parse(row.rate) }),
    ...(row.triage && JSON.parse(row.triage)),
  }
}

export function isStillRelevant(
  type: IssueAlertType | 'test',
  { status, noise }: Pick<Issue, 'status' | 'noise'>,
): boolean {
  return status !== 'ignored' && !noise && !(type === 'returned' && status === 'resolved')
}

import type { Issue, IssueAlert } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { deleteIssues } from '../remove.ts'
import type { Context } from '../../platform/context.ts'
import { idsOf, untilDone } from '../../platform/storage/steps.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { forgetAbsentUsers } from '../users/forget.ts'
import { isIssue, type KeptAlerts } from './kept-alerts.ts'

const NAMELESS = { title: '(deleted)', finding: null, file: null, line: null, function: null }
/** How an issue starts in JSON. */
const MENTION = /\{"id":(\d+),"project":/g
/** Each id costs a search of all stored alerts. Above this many, read every alert that mentions any issue instead. */
const MOST_IDS_SOUGHT = 50

/** Deletes an issue with its reports and alerts. The summaries and digests that list it no longer say what it was. */
export async function deleteIssue(
  context: Context,
  alerts: KeptAlerts,
  { id, project, users }: IssueRow,
): Promise<void> {
  const merged = await context.store.scan.selectFrom('merged_issues').select('id').where('issue_id', '=', id).execute()
  const ids = new Set([id, ...idsOf(merged)])
  // Do this before deleting too: if it fails, the request can be repeated only while the issue exists.
  await forgetMentions(alerts, project, ids)
  await untilDone(
    context,
    async (tx, announce) =>
      (await alerts.deleteOf(tx, id, announce)) ?? (await deleteIssues(tx, [id], sql`1 = 1`, announce)),
  )
  await forgetMentions(alerts, project, ids)
  if (users > 0) await forgetAbsentUsers(context)
}

async function forgetMentions(alerts: KeptAlerts, project: string, ids: Set<number>): Promise<void> {
  const searchTerms = ids.size > MOST_IDS_SOUGHT ? ['{"id":'] : [...ids].map((id) => `{"id":${id},"project":`)
  const isDeleted = (value: unknown): value is Issue => isIssue(value) && ids.has(value.id)
  const forget = (key: string, value: unknown): unknown => {
    // A server's alert shows the page and the steps of its linked issue's report.
    const linked = key === 'pageSide' && (value as IssueAlert['pageSide'])?.issue
    if (isDeleted(linked)) return { issue: linked }
    return isDeleted(value) ? { ...value, ...NAMELESS } : value
  }
  await alerts.rewrite(searchTerms, (content) => JSON.parse(JSON.stringify(content), forget))
  await alerts.purgeCopies(project, (line) => [...line.matchAll(MENTION)].some(([, id]) => ids.has(Number(id))))
}

import { recountUsers } from '../../issues/deferred/recount-users.ts'
import { deferTasks } from '../../issues/deferred/tasks.ts'
import { keepLatest, type LatestReport } from '../../issues/users/latest.ts'
import { issuesMetByAddress, registerUsers } from '../../issues/users/register.ts'
import { withValues } from '../../platform/storage/bulk.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { AffectedUser } from './count-users.ts'
import type { Entry } from './entry.ts'
import type { ToReportRow } from './report-rows.ts'

/** Further issues that are due in the same commit are deferred. */
const RECOUNTS_PER_COMMIT = 10
/** Past this count, a user's report is replaced once a minute at most. Each write costs as much as counting a report. */
const FLOOD_COUNT = 10_000

/** Records what the users are known by. Gives the issues in which two keys may now be one person. */
export async function identifyUsers(tx: Db, affected: AffectedUser[]): Promise<number[]> {
  const reported = affected.flatMap(({ project, user_key, entries }) =>
    entries.map(({ report }) => ({ project, user_key, user: report.head.user!, report })),
  )
  const { idOf, added } = await registerUsers(tx, reported)
  await withValues(
    tx,
    reported.filter(({ report }) => report.hasOwnId).map((each) => [each.report.head.id, each.project, idOf(each)]),
    (values) =>
      `update receipts set user_id = column3 from (${values}) as sent where uuid = column1 and project = column2`,
  )
  return issuesMetByAddress(tx, [...added, ...affected.filter(({ isNew }) => isNew)])
}

/** Keeps each user's latest report, of those that no sample has taken. */
export async function keepUnsampled(
  tx: Db,
  affected: AffectedUser[],
  sampled: Set<Entry>,
  toRow: ToReportRow,
): Promise<void> {
  const latest: LatestReport[] = []
  for (const { issue, isRepeat, variant_id, user_key, entries } of affected) {
    if (isRepeat && issue.count >= FLOOD_COUNT) continue
    for (const entry of entries) if (!sampled.has(entry)) latest.push({ ...(await toRow(entry, variant_id)), user_key })
  }
  await keepLatest(tx, latest)
}

/** Call it once the issues' totals are written. */
export async function recountInDoubt(tx: Db, ids: number[], announce: Announce): Promise<void> {
  const atOnce = ids.slice(0, RECOUNTS_PER_COMMIT)
  for (const id of atOnce) await recountUsers(tx, id)
  await deferTasks(tx, 'users', ids.slice(RECOUNTS_PER_COMMIT))
  if (atOnce.length > 0) announce({ type: 'issues', ids: atOnce })
}

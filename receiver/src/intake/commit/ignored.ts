import type { IssueEvent } from '../../issues/events.ts'
import { reopenIgnored } from '../../issues/triage/reopen-ignored.ts'
import { updateRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import { countOf, type Placement } from './entry.ts'

/** Counts down for the issues that are ignored for a number of reports, and reopens those whose limit has passed. */
export async function countIgnored(tx: Db, byIssue: Placement[][], now: number): Promise<IssueEvent[]> {
  const passed: number[] = []
  const waiting: { id: number; ignored_for: number }[] = []
  for (const placements of byIssue) {
    const { id, ignored_until, ignored_for } = placements[0]!.issue
    if (ignored_until === null && ignored_for === null) continue
    const left = (ignored_for ?? Infinity) - countOf(placements.flatMap(({ entries }) => entries))
    if (left <= 0 || now >= (ignored_until ?? Infinity)) passed.push(id)
    else if (ignored_for !== null) waiting.push({ id, ignored_for: left })
  }
  await updateRows(tx, 'issues', waiting)
  return reopenIgnored(tx, passed, now)
}

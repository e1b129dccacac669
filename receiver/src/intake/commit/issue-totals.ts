import type { Level } from '@vue-witness/protocol'
import { sum } from '../../collections/sum.ts'
import type { IssueEvent } from '../../issues/events.ts'
import { describeSite } from '../../issues/identity.ts'
import { isErrorLevel, moreSevere } from '../../issues/issue.ts'
import { insertRows, updateRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { countOf, type Entry, type Placement } from './entry.ts'
import { findReturns } from './returns.ts'

/** What an ordinary report changes. */
const TOTALS = ['count', 'users', 'anonymous_visits', 'stored_reports', 'last_seen'] satisfies (keyof IssueRow)[]
const SELDOM_CHANGED = [
  'noise',
  'level',
  'status',
  'file',
  'line',
  'function',
  'finding',
  'last_release',
  'fixed_in',
  'fixed_in_next',
  'returned_at',
] satisfies (keyof IssueRow)[]
const TAKE_NEW_VALUES = [...TOTALS, ...SELDOM_CHANGED].map((column) => `${column} = excluded.${column}`).join(', ')

/**
 * Warnings of these captures alert once several visitors have met them. One visitor may press a control that rightly
 * does nothing, or have a session that has expired.
 */
const ALERT_IF_WIDESPREAD = new Set<string | null>(['dead-click', 'upstream'])
const SEVERAL_VISITORS = 3

interface Totals {
  /** By issue id, as is `storedReports`. */
  newUsers: Map<number, number>
  storedReports: Map<number, number>
  /** By variant id. */
  anonymousVisits: Map<number, number>
}

/** Brings the issues' own rows up to date, and tells what happened to them. */
export async function updateIssues(
  tx: Db,
  byIssue: Placement[][],
  { newUsers, storedReports, anonymousVisits }: Totals,
  now: number,
): Promise<IssueEvent[]> {
  const totals: Pick<IssueRow, 'id' | (typeof TOTALS)[number]>[] = []
  const rows: IssueRow[] = []
  const events: IssueEvent[] = []
  const returns = await findReturns(tx, byIssue.flat())
  await updateRows(
    tx,
    'variants',
    [...returns.values()].map(({ variantId }) => ({ id: variantId, is_return: 1 })),
  )
  for (const placements of byIssue) {
    const before = placements[0]!.issue
    const entries = placements.flatMap((placement) => placement.entries)
    const newest = entries.at(-1)!
    const faults = withoutNoise(placements)
    const back = returns.get(before.id)
    const issue: IssueRow = { ...before }
    if (back) Object.assign(issue, { status: 'open', returned_at: now })
    // No release lacks the fix any more, so that late maps don't undo the return.
    if (back?.isRollback) Object.assign(issue, { fixed_in: null, fixed_in_next: 0 })
    Object.assign(issue, describeSite(newest.analysis.grouping, before), {
      noise: faults.length > 0 ? null : before.noise,
      level: levelOf(before, faults, placements),
      count: before.count + countOf(entries),
      users: before.users + (newUsers.get(before.id) ?? 0),
      anonymous_visits:
        before.anonymous_visits + sum(placements, ({ variant }) => anonymousVisits.get(variant.id) ?? 0),
      stored_reports: storedReports.get(before.id)!,
      last_seen: now,
      last_release: newest.report.head.release,
    } satisfies Partial<IssueRow>)
    const { id, count, users, anonymous_visits, stored_reports, last_seen } = issue
    if (SELDOM_CHANGED.some((column) => issue[column] !== before[column])) rows.push(issue)
    else totals.push({ id, count, users, anonymous_visits, stored_reports, last_seen })
    const isWidespread = ALERT_IF_WIDESPREAD.has(newest.report.head.capture) && isMetBySeveral(issue)
    const event = eventOf(before, faults, back?.entry, isWidespread)
    if (event)
      events.push({
        type: event.type,
        issue,
        report: event.entry.report.head,
        isWidespread,
        isRollback: back?.isRollback || undefined,
      })
  }
  await updateRows(tx, 'issues', totals)
  // Every row exists. An upsert gives each `null` the type of its column.
  await insertRows(tx, 'issues', rows, `on conflict (id) do update set ${TAKE_NEW_VALUES}`)
  return events
}

function isMetBySeveral({ users, anonymous_visits }: IssueRow): boolean {
  return users + anonymous_visits >= SEVERAL_VISITORS
}

function withoutNoise(placements: Placement[]): Placement[] {
  return placements.filter(({ variant }) => variant.noise === null)
}

/** `faults` are the placements that are not noise. Only they can make anything happen. */
function eventOf(
  issue: IssueRow,
  faults: Placement[],
  returning: Entry | undefined,
  isWidespread: boolean,
): { type: IssueEvent['type']; entry: Entry } | undefined {
  if (faults.length === 0) return undefined
  if (issue.status === 'resolved') return returning && { type: 'returned', entry: returning }
  const isNew = issue.count === 0 || issue.noise !== null
  if (!isNew && isErrorLevel(issue.level)) return undefined
  const entries = faults.flatMap((placement) => placement.entries)
  const firstError = entries.find(({ report }) => isErrorLevel(report.head.level))
  if (isNew || (isWidespread && !isMetBySeveral(issue))) return { type: 'new', entry: firstError ?? entries[0]! }
  return firstError && { type: 'escalated', entry: firstError }
}

/** Once an issue has a report that is not noise, noise has no say in its level. */
function levelOf(issue: IssueRow, faults: Placement[], all: Placement[]): Level {
  const staysNoise = issue.noise !== null && faults.length === 0
  let level = issue.noise === null || staysNoise ? issue.level : 'info'
  for (const { entries } of staysNoise ? all : faults)
    for (const { report } of entries) level = moreSevere(level, report.head.level)
  return level
}

import { isDeepStrictEqual } from 'node:util'
import type { IssueAlert } from '@vue-witness/protocol'
import { isErrorLevel, toIssue } from '../../issues/issue.ts'
import { findReport } from '../../issues/reports/stored.ts'
import { lastDecision } from '../../issues/shown.ts'
import { findOtherSide } from '../../issues/sides.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { MINUTE, SECOND } from '../../time/units.ts'
import type { AlertContext } from '../queue/enqueue.ts'
import { FAULT_ALERT_TYPES } from '../queue/told.ts'

/**
 * How long an alert waits for the other side's report, which is sent about a second after the failure. The server's
 * stack matters more than the page's steps, so it gets longer.
 */
const WAIT_FOR_SERVER = 10 * SECOND
const WAIT_FOR_PAGE = 5 * SECOND
/** A client that could not deliver its report tries again within this time. */
const SAME_OCCASION = MINUTE

export type Joined = IssueAlert | 'waits' | 'is told by the server'

/**
 * A request that fails in the page and on the server gives one alert: the server's, with the page's steps.
 * Where the rules send the two to different people, each gets their own.
 */
export async function joinSides(
  { store, rules, now }: AlertContext,
  alert: IssueAlert,
  queuedAt: number,
): Promise<Joined> {
  if (!alert.report) return alert
  const { reportId, fromPage } = alert.report.request ?? {}
  // Whoever ignored an issue for a while has asked to hear of that one.
  if ((!reportId && !fromPage) || alert.wasIgnored) return alert
  const other = await findOtherSide(store.db, alert.report)
  if (!other) return now() - queuedAt < (reportId ? WAIT_FOR_SERVER : WAIT_FOR_PAGE) ? 'waits' : alert
  // A page's warning never alerts by itself, so match the rules as if the page's issue had the server's level.
  const audience = rules(reportId ? other : { ...other, level: alert.issue.level })
  if (other.id === alert.issue.id || !isDeepStrictEqual(audience, rules(alert.issue))) return alert
  if (reportId) return (await isToldByServer(store.db, alert, other, queuedAt)) ? 'is told by the server' : alert

  const report = await findReport(store.db, other.project, other.report_uuid)
  if (!report) return { ...alert, pageSide: { issue: toIssue(other) } }
  const { time, level, location, browser, os, user, breadcrumbs } = report
  const steps = { time, level, location, browser, os, user, breadcrumbs }
  return { ...alert, pageSide: { issue: toIssue(other), report: steps } }
}

/**
 * Whether the server's issue makes the page's alert needless. For a new issue, it does if it is an error and not noise.
 * A return means that a fix has failed, so it also takes a server alert from about the same time.
 */
async function isToldByServer(
  db: Db,
  { type, issue }: IssueAlert,
  server: IssueRow,
  queuedAt: number,
): Promise<boolean> {
  if (!isErrorLevel(server.level) || server.noise !== null) return false
  if (type !== 'returned') return true
  const alert = db
    .selectFrom('alerts')
    .select('id')
    .where('issue_id', '=', server.id)
    .where('type', 'in', FAULT_ALERT_TYPES)
    .where('state', 'in', ['waiting', 'sent'])
    .where('created_at', '>', Math.max(queuedAt - SAME_OCCASION, (await lastDecision(db, issue.id)) ?? 0))
  return server.status === 'open' && (await alert.executeTakeFirst()) !== undefined
}

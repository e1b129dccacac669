import type { Regrouped } from '../../issues/events.ts'
import { variantsOf } from '../../issues/variants.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'
import { queueReturns } from './assignees.ts'
import { queueIssueAlerts, type AlertContext, type Writing } from './enqueue.ts'
import { isTold, FAULT_ALERT_TYPES } from './told.ts'

/** Hands the alerts of `from` to `into`. */
export async function mergeAlerts(tx: Db, from: number, into: number): Promise<void> {
  await tx.updateTable('alerts').set({ issue_id: into }).where('issue_id', '=', from).execute()
  for (const table of ['held_alerts', 'spikes'] as const) {
    await tx
      .updateTable(table)
      .set({ issue_id: into })
      .where('issue_id', '=', from)
      .where((eb) => eb.not(eb.exists(tx.selectFrom(table).select('issue_id').where('issue_id', '=', into))))
      .execute()
  }
}

/**
 * After an issue gains variants, leaves exactly one alert pending if the team has not been told of it, and otherwise
 * none.
 */
export async function reviseAlerts(context: AlertContext, writing: Writing, regrouped: Regrouped): Promise<void> {
  const { tx } = writing
  const { issue, hasReturned, repaired } = regrouped
  if (repaired?.rest) await followReports(tx, [issue.id, repaired.rest])

  const isReturn = issue.status === 'open' && issue.resolved_at !== null
  const isOwed = !(await isTold(tx, issue.id, isReturn))
  if (!(await keepOneAlert(tx, issue, isOwed, isReturn)) && isOwed && issue.status === 'open') {
    const report = repaired && !isReturn ? { report: { id: repaired.reportId } } : {}
    await queueIssueAlerts(context, writing, [{ type: isReturn ? 'returned' : 'new', issue, ...report }])
  }
  if (hasReturned) await queueReturns(context, writing, [{ type: 'returned', issue }])
  if (repaired) await waitForLookalike(tx, issue.id, repaired.variant, repaired.rest)
}

/** After an issue is split in two, moves each alert to the issue that has its report. */
async function followReports(tx: Db, issueIds: number[]): Promise<void> {
  await tx
    .updateTable('alerts')
    .set((eb) => {
      const issueOfReport = eb
        .selectFrom('reports')
        .innerJoin('variants', 'variants.id', 'reports.variant_id')
        .select('variants.issue_id')
        .whereRef('reports.project', '=', 'alerts.project')
        .whereRef('reports.uuid', '=', 'alerts.report_uuid')
      return { issue_id: eb.fn.coalesce(issueOfReport, 'alerts.issue_id') }
    })
    .where('issue_id', 'in', issueIds)
    .execute()
}

function unsentFaultAlerts(tx: Db, issueId: number) {
  return tx
    .selectFrom('alerts')
    .select('id')
    .where((eb) => eb.and({ issue_id: issueId, state: 'waiting' }))
    .where('type', 'in', FAULT_ALERT_TYPES)
    .where('sent_at', 'is', null)
    .where('triage', 'is', null)
}

/**
 * Cancels an issue's unsent fault alerts, keeping the oldest if `isOwed`. Returns whether one is still waiting or held.
 */
async function keepOneAlert(tx: Db, issue: IssueRow, isOwed: boolean, isReturn: boolean): Promise<boolean> {
  const surplus = idsOf(await unsentFaultAlerts(tx, issue.id).orderBy('id').execute())
  const kept = isOwed ? surplus.shift() : undefined
  if (surplus.length > 0)
    await tx.updateTable('alerts').set({ state: 'cancelled', reason: 'duplicate' }).where('id', 'in', surplus).execute()
  if (!isOwed || kept)
    await tx.deleteFrom('held_alerts').where('issue_id', '=', issue.id).where('type', 'in', FAULT_ALERT_TYPES).execute()

  // What looked new may be a return, and what looked like a return may be new.
  if (issue.status === 'open') {
    const [wrong, type] = isReturn ? (['new', 'returned'] as const) : (['returned', 'new'] as const)
    if (kept) await tx.updateTable('alerts').set({ type }).where('id', '=', kept).where('type', '=', wrong).execute()
    await tx
      .updateTable('held_alerts')
      .set({ type })
      .where('issue_id', '=', issue.id)
      .where('type', '=', wrong)
      .execute()
  }
  const held = tx.selectFrom('held_alerts').select('type').where('issue_id', '=', issue.id)
  return kept !== undefined || (await held.executeTakeFirst()) !== undefined
}

/**
 * A variant was split from the issue `rest`. If `rest` has a variant of another release that was mailed without its
 * map, the two may still be one fault. So the alert waits a while for that release's maps, which often follow soon.
 */
async function waitForLookalike(tx: Db, issueId: number, variant: VariantRow, rest: number | undefined): Promise<void> {
  await tx.updateTable('alerts').set({ waits_for: null }).where('waits_for', '=', variant.id).execute()
  if (!rest) return
  const lookalike = variantsOf(tx, rest)
    .where('told_at', 'is not', null)
    .where('release', 'is distinct from', variant.release)
    .where((eb) =>
      eb.exists(
        eb
          .selectFrom('reports')
          .select('id')
          .whereRef('variant_id', '=', 'variants.id')
          .where('awaiting_maps_since', 'is not', null),
      ),
    )
    .limit(1)
  await tx
    .updateTable('alerts')
    .set({ waits_for: lookalike })
    .where('id', 'in', unsentFaultAlerts(tx, issueId))
    .execute()
}

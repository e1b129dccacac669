import type { AlertType, IssueAlert } from '@vue-witness/protocol'
import { lastDecision, shownVariants } from '../../issues/shown.ts'
import { variantsOf } from '../../issues/variants.ts'
import type { Db } from '../../platform/storage/store.ts'

/** The alerts that tell the team of a fault. */
export const FAULT_ALERT_TYPES = ['new', 'returned', 'escalated'] as const satisfies AlertType[]

export function isFaultAlert(type: string): boolean {
  return FAULT_ALERT_TYPES.some((known) => known === type)
}

/** Records that the team has heard of the fault that an alert shows. */
export async function markTold(tx: Db, { issue, report }: IssueAlert, time: number): Promise<void> {
  if (!report) return markIssuesTold(tx, [issue.id], time)
  const { project, id } = report
  const variant = tx
    .selectFrom('reports')
    .select('variant_id')
    .where((eb) => eb.and({ project, uuid: id }))
  await tx.updateTable('variants').set({ told_at: time }).where('id', 'in', variant).execute()
}

/** Like `markTold`, for issues that an alert names without a report. */
export async function markIssuesTold(tx: Db, issueIds: number[], time: number): Promise<void> {
  await tx.updateTable('variants').set({ told_at: time }).where('id', 'in', shownVariants(tx, issueIds)).execute()
}

/** Whether the team has been told of an issue. For a return, only alerts since it was resolved count. */
export async function isTold(tx: Db, issueId: number, isReturn: boolean): Promise<boolean> {
  const since = (isReturn && (await lastDecision(tx, issueId))) || 0
  return (await variantsOf(tx, issueId).where('told_at', '>', since).limit(1).executeTakeFirst()) !== undefined
}

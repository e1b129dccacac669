import type { AlertRecord, Delivery } from '@vue-witness/protocol'
import { projectsUnderRepair } from '../../intake/late-maps/find-repairable.ts'
import type { Caller } from '../../platform/http/caller.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { AlertRow, DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import { toIso } from '../../time/units.ts'
import { isFaultAlert } from '../queue/told.ts'
import { ALERT_REASONS, reasonOfDelivery } from './reasons.ts'
import { canRetry } from './retry.ts'

export const RECORD_COLUMNS = [
  'id',
  'type',
  'state',
  'subject',
  'project',
  'environment',
  'issue_id',
  'created_at',
  'sent_at',
  'due_at',
  'reason',
  'waits_for',
] as const

type Row = Pick<AlertRow, (typeof RECORD_COLUMNS)[number]>

export async function toRecords(db: Db, rows: Row[], { isAdmin }: Caller): Promise<AlertRecord[]> {
  if (rows.length === 0) return []
  const ids = rows.map(({ id }) => id)
  const deliveries = await db
    .selectFrom('deliveries')
    .selectAll()
    .where('alert_id', 'in', ids)
    .orderBy('channel')
    .execute()
  const underRepair = rows.some(({ state }) => state === 'waiting') ? await projectsUnderRepair(db) : []
  return rows.map((row) => {
    const own = deliveries.filter(({ alert_id }) => alert_id === row.id)
    const reason = reasonOf(row, own, underRepair)
    return {
      id: row.id,
      type: row.type,
      state: row.state,
      subject: row.subject,
      project: row.project,
      environment: row.environment,
      issueId: row.issue_id,
      createdAt: toIso(row.created_at),
      sentAt: toIsoOrNull(row.sent_at),
      nextAttemptAt: row.state === 'waiting' ? toIso(row.due_at) : null,
      reason: reason && ALERT_REASONS[reason],
      canRetry: canRetry(row, own),
      deliveries: own.map((one) => toDelivery(one, isAdmin)),
    }
  })
}

function reasonOf(row: Row, deliveries: DeliveryRow[], underRepair: string[]): keyof typeof ALERT_REASONS | null {
  if (row.state === 'cancelled') return row.reason ?? 'unrecorded'
  if (row.state === 'sent' && deliveries.every(({ state }) => state === 'sent')) return null
  if (row.state !== 'waiting') return row.reason
  if (deliveries.some(({ state }) => state !== 'sent')) return 'channels'
  const awaitsMaps = row.waits_for !== null || (isFaultAlert(row.type) && underRepair.includes(row.project!))
  return awaitsMaps ? 'maps' : (row.reason ?? 'turn')
}

/** A channel's error can name its host and its recipients, which are the admin's business. */
export function toDelivery(row: DeliveryRow, isAdmin: boolean): Delivery {
  const { channel, state, attempts, tried_at, error } = row
  const reached = state === 'sent' ? 0 : JSON.parse(row.reached).length
  return {
    channel,
    state,
    attempts,
    time: toIso(tried_at),
    reached,
    reason: reasonOfDelivery(row),
    error: isAdmin ? error : null,
  }
}

export function toIsoOrNull(time: number | null): string | null {
  return time === null ? null : toIso(time)
}

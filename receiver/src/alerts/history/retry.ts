import { sql, type SqlBool } from 'kysely'
import type { AlertRow, DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import type { Writing } from '../queue/enqueue.ts'

/** The alerts that have failed, wholly or in one of their channels. */
export const HAS_FAILURE = sql<SqlBool>`(alerts.state = 'failed' or alerts.state <> 'cancelled' and exists (
  select 1 from deliveries where alert_id = alerts.id and deliveries.state <> 'sent'
  and (deliveries.state <> 'waiting' or alerts.state <> 'waiting')))`

/** Whether someone lacks the alert, and would go on lacking it. A test is not sent again: a new one takes its place. */
export function canRetry({ type, state }: Pick<AlertRow, 'type' | 'state'>, deliveries: DeliveryRow[]): boolean {
  if (type === 'test' || state === 'cancelled') return false
  if (state === 'waiting') return deliveries.some((delivery) => delivery.state === 'refused')
  return state === 'failed' || deliveries.some((delivery) => delivery.state !== 'sent')
}

/** Queues an alert again for the channels and recipients that lack it. A second call finds nothing left to do. */
export async function retryAlert({ tx, announce, now }: Writing, id: number): Promise<void> {
  const row = await tx.selectFrom('alerts').select(['type', 'state']).where('id', '=', id).executeTakeFirst()
  const deliveries = await tx.selectFrom('deliveries').selectAll().where('alert_id', '=', id).execute()
  if (!row || !canRetry(row, deliveries)) return
  await tx
    .updateTable('alerts')
    .set({ state: 'waiting', reason: null, due_at: now, retried_at: now })
    .where('id', '=', id)
    .execute()
  await tx
    .updateTable('deliveries')
    .set({ state: 'waiting' })
    .where('alert_id', '=', id)
    .where('state', '<>', 'sent')
    .execute()
  announce({ type: 'alerts' })
}

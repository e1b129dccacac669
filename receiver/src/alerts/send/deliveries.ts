import type { Db } from '../../platform/storage/store.ts'
import type { DeliveryReason, DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import type { ChannelFailure } from '../channels/failure.ts'

/** A channel's part in an alert, before any attempt. */
export function newDelivery(alertId: number, channel: string, now: number): DeliveryRow {
  const blank = { attempts: 0, error: null, reached: '[]', missed: 0, reason: null }
  return { ...blank, alert_id: alertId, channel, state: 'waiting', tried_at: now }
}

export function afterAttempt(before: DeliveryRow, failure: ChannelFailure | undefined, now: number): DeliveryRow {
  return {
    ...before,
    state: !failure ? 'sent' : failure.final ? 'refused' : 'failed',
    attempts: before.attempts + 1,
    tried_at: now,
    error: failure?.message ?? null,
    reached: JSON.stringify([...JSON.parse(before.reached), ...(failure?.reached ?? [])]),
    missed: failure?.missed ?? 0,
    reason: failure ? reasonOf(failure) : null,
  }
}

function reasonOf({ missed, tooSlow, ofThisAlert }: ChannelFailure): DeliveryReason {
  if (missed > 0) return 'recipients'
  if (tooSlow) return 'too-slow'
  return ofThisAlert ? 'message' : 'down'
}

/** Whether anyone got the alert through this channel. */
export function wasTaken(delivery: DeliveryRow | undefined): boolean {
  return delivery !== undefined && (delivery.state === 'sent' || delivery.reached !== '[]')
}

/** False if the alert has been deleted meanwhile. */
export async function saveDelivery(tx: Db, delivery: DeliveryRow): Promise<boolean> {
  if (!(await tx.selectFrom('alerts').select('id').where('id', '=', delivery.alert_id).executeTakeFirst())) return false
  await tx
    .insertInto('deliveries')
    .values(delivery)
    .onConflict((conflict) => conflict.columns(['alert_id', 'channel']).doUpdateSet(delivery))
    .execute()
  return true
}

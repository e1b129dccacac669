import type { Changes } from '../../issues/change/index.ts'
import { isOutage } from '../../platform/storage/outage.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { AlertRow } from '../../platform/storage/tables/alerts.ts'
import { repeat } from '../../time/repeat.ts'
import { DAY, SECOND } from '../../time/units.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import type { AlertContext } from '../queue/enqueue.ts'
import { deliver, type PreparedAlert, type DeliveryResult } from './deliver.ts'
import { createLeases, RENEWAL_INTERVAL } from './leases.ts'
import { prepareAlert } from './prepare.ts'

const POLL_INTERVAL = SECOND

/** Sends the queued alerts until it is stopped. */
export function startSender(
  context: AlertContext,
  channels: ChannelRunner[],
  changes: Changes,
): { stop(): Promise<void> } {
  const { store, now, fail } = context
  const leases = createLeases(context)
  const inFlight = new Map<AlertRow, Promise<void>>()
  let resumed = false

  async function sendDue(stopping: AbortSignal): Promise<void> {
    if (!resumed) await store.write((tx) => retryAll(tx, now()))
    resumed = true
    for (const row of await leases.claim([...inFlight.keys()])) {
      const preparing = prepareAlert(context, changes, row)
      const sending = send(row, preparing, stopping).catch(fail)
      inFlight.set(row, sending)
      void sending.then(() => inFlight.delete(row))
      // One at a time, so that they reach each channel in order. `send` deals with a rejection.
      await Promise.allSettled([preparing])
    }
  }

  async function send(
    row: AlertRow,
    preparing: Promise<PreparedAlert | DeliveryResult>,
    stopping: AbortSignal,
  ): Promise<void> {
    const isOurs = async (): Promise<boolean> => (await leases.holds(row.id)) && !stopping.aborted
    let result: DeliveryResult
    try {
      const prepared = await preparing
      result = 'outgoing' in prepared ? await deliver(context, channels, prepared, isOurs) : prepared
    } catch (error) {
      // After an outage, the lease expires and the alert is claimed again. Any other error is a bug that would recur,
      // so the alert fails.
      if (isOutage(error)) throw error
      fail(error)
      result = { state: 'failed' }
    }
    await leases.release(row, result)
  }

  const polling = repeat(POLL_INTERVAL, sendDue, fail)
  const renewing = repeat(RENEWAL_INTERVAL, () => leases.renew([...inFlight.keys()].map(({ id }) => id)), fail)
  const unsubscribe = store.subscribe(({ type }) => type === 'alerts' && polling.wake())

  return {
    async stop() {
      unsubscribe()
      await polling.stop()
      await Promise.all([...channels.map((channel) => channel.stop()), ...inFlight.values()])
      await renewing.stop()
    },
  }
}

/**
 * A restart often follows a corrected setting, so waiting and recently failed alerts are retried at once.
 * What was sent on request has told its sender of the failure, and must not come as a surprise.
 */
async function retryAll(tx: Db, now: number): Promise<void> {
  await tx.updateTable('channels').set({ paused_until: 0 }).execute()
  await tx
    .updateTable('alerts')
    .set({ state: 'waiting', due_at: now })
    .where((eb) => eb('state', '=', 'waiting').or(eb('state', '=', 'failed').and('created_at', '>', now - DAY)))
    .where('reason', 'is distinct from', 'on-request')
    .execute()
  await tx
    .updateTable('deliveries')
    .set({ state: 'failed' })
    .where('state', '=', 'refused')
    .where('alert_id', 'in', tx.selectFrom('alerts').select('id').where('state', '=', 'waiting'))
    .execute()
}

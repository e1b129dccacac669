import { setTimeout as pause } from 'node:timers/promises'
import type { AlertContent } from '@vue-witness/protocol'
import type { Updateable } from 'kysely'
import { isOutage } from '../../platform/storage/outage.ts'
import type { AlertRow, AlertTables, DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import { DAY, SECOND } from '../../time/units.ts'
import type { Outgoing } from '../channels/channel.ts'
import type { ChannelFailure } from '../channels/failure.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { withdraw } from '../history/copies.ts'
import type { AlertContext, Writing } from '../queue/enqueue.ts'
import { isFaultAlert, markTold } from '../queue/told.ts'
import type { Audience } from '../rules.ts'
import { backOff, healthOf, markDown, markUp } from './channel-health.ts'
import { sendByTiers, tiersFor } from './tiers.ts'

const GIVE_UP_AFTER = 7 * DAY
/** Once one channel of a tier has delivered an alert, the others are retried only until the alert is this old. */
const CATCH_UP_WITHIN = DAY
const MAX_HEAD_START = SECOND / 10
const RECORD_RETRY_INTERVAL = SECOND / 4

/** What becomes of an alert after one round of attempts. */
export type DeliveryResult = Pick<Updateable<AlertTables['alerts']>, 'state' | 'due_at'>

export interface PreparedAlert {
  row: AlertRow
  content: AlertContent
  audience: Audience
  outgoing: Outgoing
  /** The results of earlier attempts, one for each channel. */
  earlier: DeliveryRow[]
}

/**
 * Sends an alert through its channels. It joins the queues of the first tier before any `await`, so a later alert can't
 * overtake it. `isOurs` checks the lease before each send, since the wait in a queue can be long.
 */
export async function deliver(
  context: AlertContext,
  channels: ChannelRunner[],
  prepared: PreparedAlert,
  isOurs: () => Promise<boolean>,
): Promise<DeliveryResult> {
  const { store, now } = context
  const { row, audience, outgoing, earlier } = prepared
  const deliveries = new Map(earlier.map((delivery) => [delivery.channel, delivery]))
  const hasTaken = ({ name }: ChannelRunner): boolean => wasTaken(deliveries.get(name))
  const isOwed = ({ name }: ChannelRunner): boolean => (deliveries.get(name)?.state ?? 'failed') === 'failed'
  /** Rate-limited channels, and until when. They have not failed, so the next tier is not tried. */
  const busyUntil = new Map<string, number>()
  let wasTried = false

  async function offer(channel: ChannelRunner): Promise<boolean> {
    if (!isOwed(channel)) return hasTaken(channel)
    await channel.runExclusive(async () => {
      if ((await healthOf(store.db, channel.name)).paused_until > now() || !(await isOurs())) return
      if (channel.busyFor() > 0) return void busyUntil.set(channel.name, now() + channel.busyFor())
      wasTried = true
      const before = deliveries.get(channel.name)
      const failure = await channel.send({ ...outgoing, reached: JSON.parse(before?.reached ?? '[]') })
      if (failure && channel.stopped) return
      const delivery = nextDelivery(row.id, channel.name, before, failure, now())
      await retryDuringOutage(channel, () =>
        store.write((tx, announce) =>
          record(context, { tx, announce, now: now() }, channels, prepared, delivery, failure),
        ),
      )
      deliveries.set(channel.name, delivery)
    })
    return hasTaken(channel) || busyUntil.has(channel.name)
  }

  const tiers = tiersFor(channels, audience)
  // Once a tier has taken the alert, only that tier's other channels are still owed it.
  const settled = tiers.find((tier) => tier.some(hasTaken))
  const taker = await sendByTiers(settled ? [settled] : tiers, offer)
  const owed = (taker ?? tiers.flat()).filter(isOwed)
  const age = now() - row.created_at
  if (taker?.some(hasTaken) && (owed.length === 0 || age > CATCH_UP_WITHIN)) return { state: 'sent' }
  // The age is checked after an attempt, so an alert gets its chance however long the receiver was off.
  if (owed.length === 0 || (age > GIVE_UP_AFTER && earlier.length > 0)) return { state: 'failed' }

  const pauses = await Promise.all(
    owed.map(async ({ name }) => busyUntil.get(name) ?? (await healthOf(store.db, name)).paused_until),
  )
  const resumesAt = Math.min(...pauses)
  if (resumesAt <= now()) return { due_at: now() + backOff(age) }
  // Those tried least are due first, so that an alert which always breaks a channel can't keep the others from it.
  const attempts = Math.max(...owed.map(({ name }) => deliveries.get(name)?.attempts ?? 0))
  return { due_at: resumesAt - (wasTried ? 0 : Math.ceil(MAX_HEAD_START / (1 + attempts))) }
}

/**
 * Retries recording a delivery while the database is down. Without the record, another receiver would send it again.
 */
async function retryDuringOutage(channel: ChannelRunner, write: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      return await write()
    } catch (error) {
      if (!isOutage(error) || channel.stopped) throw error
      await pause(RECORD_RETRY_INTERVAL)
    }
  }
}

function wasTaken(delivery: DeliveryRow | undefined): boolean {
  return delivery !== undefined && (delivery.state === 'sent' || delivery.reached !== '[]')
}

function nextDelivery(
  alertId: number,
  channel: string,
  before: DeliveryRow | undefined,
  failure: ChannelFailure | undefined,
  now: number,
): DeliveryRow {
  return {
    alert_id: alertId,
    channel,
    state: !failure ? 'sent' : failure.final ? 'refused' : 'failed',
    attempts: (before?.attempts ?? 0) + 1,
    tried_at: now,
    error: failure?.message ?? null,
    reached: JSON.stringify([...JSON.parse(before?.reached ?? '[]'), ...(failure?.reached ?? [])]),
  }
}

async function record(
  { log }: AlertContext,
  writing: Writing,
  channels: ChannelRunner[],
  { row, content, outgoing }: PreparedAlert,
  delivery: DeliveryRow,
  failure: ChannelFailure | undefined,
): Promise<void> {
  const { tx, announce, now } = writing
  const { channel } = delivery
  // The issue was deleted during the send, so remove any copy that the channel has just written to disk.
  if (!(await tx.selectFrom('alerts').select('id').where('id', '=', row.id).executeTakeFirst()))
    return withdraw(tx, [row.uuid], now, announce)
  await tx
    .insertInto('deliveries')
    .values(delivery)
    .onConflict((conflict) => conflict.columns(['alert_id', 'channel']).doUpdateSet(delivery))
    .execute()
  if (wasTaken(delivery)) {
    // A merge may have cancelled it while it was on its way.
    await tx
      .updateTable('alerts')
      .set({ state: 'waiting', sent_at: now, subject: outgoing.alert.subject, content: JSON.stringify(content) })
      .where('id', '=', row.id)
      .where('sent_at', 'is', null)
      .execute()
    if ('issue' in content && isFaultAlert(row.type)) await markTold(tx, content, row.created_at)
  }

  const about = { alert: row.id, type: row.type, channel }
  if (failure) {
    const isNewOutage = await markDown(writing, channel, failure, channels)
    log[isNewOutage || failure.final ? 'warn' : 'debug'](about, `The channel failed: ${failure.message}`)
  } else {
    await markUp(writing, channel)
    log.info(about, 'Sent an alert')
  }
  announce({ type: 'alerts' })
}

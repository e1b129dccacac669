import { setTimeout as pause } from 'node:timers/promises'
import type { AlertContent } from '@vue-witness/protocol'
import type { Updateable } from 'kysely'
import { isOutage } from '../../platform/storage/outage.ts'
import type { AlertRow, AlertTables, DeliveryReason, DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import { DAY, SECOND } from '../../time/units.ts'
import type { Outgoing } from '../channels/channel.ts'
import type { ChannelFailure } from '../channels/failure.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { withdraw } from '../history/copies.ts'
import type { AlertContext, Writing } from '../queue/enqueue.ts'
import { isFaultAlert, markTold } from '../queue/told.ts'
import type { Audience } from '../rules.ts'
import { backOff, healthOf, markDown, markUp } from './channel-health.ts'
import { afterAttempt, newDelivery, saveDelivery, wasTaken } from './deliveries.ts'
import { sendByTiers, tiersFor } from './tiers.ts'

const GIVE_UP_AFTER = 7 * DAY
/** Once one channel of a tier has delivered an alert, the others are retried only until the alert is this old. */
const CATCH_UP_WITHIN = DAY
const MAX_HEAD_START = SECOND / 10
const RECORD_RETRY_INTERVAL = SECOND / 4

/** What becomes of an alert after one round of attempts. */
export type DeliveryResult = Pick<Updateable<AlertTables['alerts']>, 'state' | 'due_at' | 'reason'>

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
  const { store, now, fail } = context
  const { row, audience, outgoing, earlier } = prepared
  const deliveries = new Map(earlier.map((delivery) => [delivery.channel, delivery]))
  const hasTaken = ({ name }: ChannelRunner): boolean => wasTaken(deliveries.get(name))
  const isOwed = ({ name }: ChannelRunner): boolean => !['sent', 'refused'].includes(deliveries.get(name)?.state ?? '')
  /** Rate-limited channels, and until when. They have not failed, so the next tier is not tried. */
  const busyUntil = new Map<string, number>()
  // A test is tried at once, and only once: a mail that came later would mislead.
  const isTest = row.type === 'test'
  let wasTried = false

  async function attempt(channel: ChannelRunner): Promise<void> {
    const before = deliveries.get(channel.name) ?? newDelivery(row.id, channel.name, now())

    /** Without this, the history would show only the channels that have answered. */
    async function noteWait(reason: DeliveryReason, error: string | null = null): Promise<void> {
      if (before.state === 'waiting' && before.reason === reason) return
      const waiting = { ...before, state: 'waiting', reason, error } as const
      await store.write(async (tx, announce) => {
        if (await saveDelivery(tx, waiting)) announce({ type: 'alerts' })
      })
      deliveries.set(channel.name, waiting)
    }

    const { paused_until, error } = await healthOf(store.db, channel.name)
    if (!(await isOurs())) return
    if (paused_until > now() && !isTest) return before.attempts > 0 ? undefined : noteWait('paused', error)
    if (channel.busyFor() > 0) {
      busyUntil.set(channel.name, now() + channel.busyFor())
      return noteWait('busy')
    }
    wasTried = true
    const failure = await channel.send(
      { ...outgoing, reached: JSON.parse(before.reached) },
      () => void noteWait('unconfirmed').catch(fail),
    )
    if (failure && channel.stopped) return
    const delivery = afterAttempt(before, failure, now())
    await retryDuringOutage(channel, () =>
      store.write((tx, announce) =>
        record(context, { tx, announce, now: now() }, channels, prepared, delivery, failure),
      ),
    )
    deliveries.set(channel.name, delivery)
  }

  async function offer(channel: ChannelRunner): Promise<boolean> {
    if (isOwed(channel)) await channel.runExclusive(() => attempt(channel))
    return hasTaken(channel) || busyUntil.has(channel.name)
  }

  const tiers = tiersFor(channels, audience)
  // Once a tier has taken the alert, only that tier's other channels are still owed it. A member who sends it again
  // means every channel that the history shows to lack it, in whichever tier.
  const listed = row.retried_at === null ? [] : tiers.flat().filter(({ name }) => deliveries.has(name))
  const settled = listed.length > 0 ? listed : tiers.find((tier) => tier.some(hasTaken))
  const taker = await sendByTiers(settled ? [settled] : tiers, offer)
  const owed = (taker ?? settled ?? tiers.flat()).filter(isOwed)
  const age = now() - (row.retried_at ?? row.created_at)
  if (isTest) return { state: taker?.some(hasTaken) ? 'sent' : 'failed', reason: 'on-request' }
  const isGone = ({ channel }: DeliveryRow): boolean => !tiers.flat().some(({ name }) => name === channel)
  const reason = earlier.some((delivery) => delivery.state !== 'sent' && isGone(delivery)) ? 'channel-gone' : null
  if (taker?.some(hasTaken) && (owed.length === 0 || age > CATCH_UP_WITHIN)) return { state: 'sent', reason }
  // The age is checked after an attempt, so an alert gets its chance however long the receiver was off.
  const hadChance = earlier.some(({ attempts }) => attempts > 0)
  if (owed.length === 0 || (age > GIVE_UP_AFTER && hadChance)) return { state: 'failed', reason }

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
  if (!(await saveDelivery(tx, delivery))) return withdraw(tx, [row.uuid], now, announce)
  if (wasTaken(delivery)) {
    // A merge may have cancelled it while it was on its way.
    await tx
      .updateTable('alerts')
      .set({
        state: 'waiting',
        reason: null,
        sent_at: now,
        subject: outgoing.alert.subject,
        content: JSON.stringify(content),
      })
      .where('id', '=', row.id)
      .where('sent_at', 'is', null)
      .execute()
    if ('issue' in content && isFaultAlert(row.type)) await markTold(tx, content, row.created_at)
  }

  const about = { alert: row.id, type: row.type, channel }
  if (failure) {
    // Whoever sent a test sees its error, so it neither pauses the channel nor alerts the team.
    const isNewOutage = row.type === 'test' || (await markDown(writing, channel, failure, channels))
    log[isNewOutage || failure.final ? 'warn' : 'debug'](about, `The channel failed: ${failure.message}`)
  } else {
    await markUp(writing, channel)
    log.info(about, 'Sent an alert')
  }
  announce({ type: 'alerts' })
}

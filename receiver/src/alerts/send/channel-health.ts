import type { Db } from '../../platform/storage/store.ts'
import type { AlertTables, DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import { HOUR, MINUTE, SECOND, toIso } from '../../time/units.ts'
import type { ChannelFailure } from '../channels/failure.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { queueAlert, type Writing } from '../queue/enqueue.ts'

/** A flapping channel is reported at most this often. */
const REPORT_INTERVAL = 6 * HOUR

type HealthRow = AlertTables['channels']

/** The pause before the next attempt grows with the time spent failing. */
export function backOff(failingFor: number): number {
  return Math.round(Math.min(Math.max(failingFor / 2, SECOND), MINUTE))
}

export async function healthOf(db: Db, name: string): Promise<HealthRow> {
  const row = await db.selectFrom('channels').selectAll().where('name', '=', name).executeTakeFirst()
  return row ?? { name, last_sent_at: null, down_since: null, error: null, paused_until: 0, reported_at: null }
}

export async function markUp({ tx, now }: Writing, name: string): Promise<void> {
  await save(tx, { ...(await healthOf(tx, name)), last_sent_at: now, down_since: null, error: null, paused_until: 0 })
}

/** Pauses a channel, and reports that through the others. Returns true if the channel was up until now. */
export async function markDown(
  writing: Writing,
  name: string,
  { message: error, ofThisAlert, retryAfter }: ChannelFailure,
  channels: ChannelRunner[],
): Promise<boolean> {
  const { tx, now } = writing
  const before = await healthOf(tx, name)
  const since = before.down_since ?? now
  // A channel that refused only one alert can still deliver the report of that refusal.
  const others = channels.map((channel) => channel.name).filter((other) => ofThisAlert || other !== name)
  const isUnreported =
    before.reported_at === null || (before.reported_at < since && now - before.reported_at >= REPORT_INTERVAL)
  // A chat meets a burst by asking for a short wait. That is an outage only if the next attempt fails too.
  const isShortWait = before.down_since === null && retryAfter > 0 && retryAfter <= MINUTE
  const reports = isUnreported && !isShortWait && others.length > 0
  if (reports) {
    await queueAlert(writing, { type: 'channel-down', channel: name, error, since: toIso(since) }, { channels: others })
  }
  await save(tx, {
    ...before,
    down_since: since,
    error,
    paused_until: ofThisAlert ? 0 : now + Math.max(backOff(now - since), retryAfter),
    reported_at: reports ? now : before.reported_at,
  })
  return before.down_since === null
}

/** A test that ended with no attempt, as when the receiver stopped, has nothing to tell. */
export function newestTest(db: Db, channel: string): Promise<DeliveryRow | undefined> {
  return db
    .selectFrom('deliveries')
    .innerJoin('alerts', 'alerts.id', 'alert_id')
    .selectAll('deliveries')
    .where((eb) => eb.and({ channel, type: 'test' }))
    .where((eb) => eb('alerts.state', '=', 'waiting').or('attempts', '>', 0))
    .orderBy('alert_id', 'desc')
    .limit(1)
    .executeTakeFirst()
}

async function save(tx: Db, row: HealthRow): Promise<void> {
  await tx
    .insertInto('channels')
    .values(row)
    .onConflict((conflict) => conflict.column('name').doUpdateSet(row))
    .execute()
}

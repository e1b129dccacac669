import { sql } from 'kysely'
import type { Context } from '../platform/context.ts'
import { chunks } from '../platform/storage/chunks.ts'
import { inSteps } from '../platform/storage/steps.ts'
import type { Tables } from '../platform/storage/tables/index.ts'
import type { LimitTables } from '../platform/storage/tables/limits.ts'
import { DAY, HOUR, startOfHour, toIso } from '../time/units.ts'

// A clock that is far ahead looks just like a receiver that was off for long. So after any large jump the receiver works
// by the new time, but lets nothing expire until that time has held for a week.

const LARGE_JUMP = 2 * DAY
const DISTRUST_PERIOD = 7 * DAY
/** The clock is read hourly, so rows may have been stored up to this long after its last reading. */
const MAX_TIME_SINCE_READING = 2 * HOUR
const KEYS_PER_PIECE = 100

type Clock = LimitTables['clock']

/** The times that decide expiry and alerts: each table, an indexed column to find its rows by, and its columns of times. */
const TIME_COLUMNS: [keyof Tables, string, string[]][] = [
  ['issues', 'id', ['first_seen', 'last_seen', 'resolved_at', 'returned_at']],
  ['variants', 'id', ['first_seen', 'last_seen', 'told_at', 'decided_at']],
  ['variant_users', 'variant_id', ['last_seen']],
  ['reports', 'id', ['received_at', 'occurred_at']],
  ['latest_reports', 'id', ['received_at', 'occurred_at']],
  ['receipts', 'uuid', ['received_at']],
  ['history', 'id', ['created_at']],
  ['releases', 'id', ['created_at', 'uploaded_at', 'reported_at', 'live_at', 'current_at', 'visited_at']],
  ['artifacts', 'id', ['uploaded_at', 'used_at']],
  ['alerts', 'id', ['created_at', 'sent_at', 'due_at', 'retried_at']],
  ['spikes', 'issue_id', ['found_at']],
  ['channels', 'name', ['last_sent_at', 'reported_at']],
  ['notices', 'key', ['first_at', 'shown_until', 'quiet_until']],
]

/** Compares the clock with its last reading. It logs a jump, and undoes the effects of one that has been corrected. */
export async function checkClock(context: Context): Promise<void> {
  const { store, log } = context
  const now = context.now()
  const last = await lastReading(context)
  const { trusted_at } = last
  let { seen_at, jumped_at } = last
  const distanceTo = (time: number): number => Math.abs(now - time)

  if (
    jumped_at !== null &&
    distanceTo(seen_at) > LARGE_JUMP &&
    distanceTo(trusted_at) < Math.abs(seen_at - trusted_at)
  ) {
    log.warn(
      `The clock has been corrected from ${toIso(seen_at)} to ${toIso(now)}. What was stored meanwhile gets this time.`,
    )
    await correctStoredTimes(context, [startOfHour(jumped_at), seen_at + MAX_TIME_SINCE_READING], trusted_at)
    seen_at = trusted_at
    jumped_at = null
  }
  if (distanceTo(seen_at) > LARGE_JUMP) {
    log.warn(
      `The clock says ${toIso(now)}, but said ${toIso(seen_at)} when the receiver last ran. In case it is wrong, nothing expires for a week.`,
    )
    // A receiver that runs only every few days must not begin its week again each time.
    if (jumped_at === null || now < seen_at || distanceTo(seen_at) > DISTRUST_PERIOD) jumped_at = now
  }
  if (jumped_at !== null && now - jumped_at >= DISTRUST_PERIOD) jumped_at = null

  const row = { id: 1, seen_at: now, trusted_at: jumped_at === null ? now : trusted_at, jumped_at }
  await store.write((tx) =>
    tx
      .insertInto('clock')
      .values(row)
      .onConflict((conflict) => conflict.column('id').doUpdateSet(row))
      .execute(),
  )
}

export async function isClockTrusted(context: Context): Promise<boolean> {
  return (await lastReading(context)).jumped_at === null
}

/** Where the clock has never been read, the newest report tells when the receiver last ran. */
async function lastReading({ store: { db }, now }: Context): Promise<Clock> {
  const stored = await db.selectFrom('clock').selectAll().executeTakeFirst()
  if (stored) return stored
  const newest = await db.selectFrom('reports').select('received_at').orderBy('id', 'desc').limit(1).executeTakeFirst()
  const time = newest?.received_at ?? now()
  return { id: 1, seen_at: time, trusted_at: time, jumped_at: null }
}

/** Moves the times that the wrong clock gave to the present. Those that it gave a year too early would expire at once. */
async function correctStoredTimes(context: Context, [from, to]: [number, number], trustedAt: number): Promise<void> {
  const { store, now } = context
  const isWrong = (column: string) => sql<boolean>`${sql.ref(column)} between ${from} and ${to}`
  for (const [table, key, columns] of TIME_COLUMNS) {
    const { rows } = await sql<{ found: unknown }>`
      select distinct ${sql.ref(key)} as found from ${sql.table(table)}
      where ${sql.join(columns.map(isWrong), sql` or `)}`.execute(store.jobScan)
    const changes = columns.map(
      (column) => sql`${sql.ref(column)} = case when ${isWrong(column)} then ${now()} else ${sql.ref(column)} end`,
    )
    await inSteps({ store }, chunks(rows, KEYS_PER_PIECE), async (tx, some) => {
      const keys = sql.join(some.map(({ found }) => found))
      await sql`update ${sql.table(table)} set ${sql.join(changes)} where ${sql.ref(key)} in (${keys})`.execute(tx)
    })
  }
  await store.write((tx) =>
    tx.updateTable('digest_period').set({ started_at: trustedAt }).where(isWrong('started_at')).execute(),
  )
}

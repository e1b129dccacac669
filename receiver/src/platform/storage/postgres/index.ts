import { randomUUID } from 'node:crypto'
import { Kysely, PostgresDialect, sql, type RawBuilder } from 'kysely'
import pg from 'pg'
import type { Logger } from 'pino'
import { SECOND } from '../../../time/units.ts'
import { chunks } from '../chunks.ts'
import { codeOf, LOCK_TIMEOUT, Outage } from '../outage.ts'
import { limitScans } from '../scan/limit.ts'
import type { Db, Driver, Signal } from '../store.ts'
import type { Tables } from '../tables/index.ts'
import { CHANNEL, listen } from './listen.ts'
import { createPools, type Pool } from './pool.ts'
import { checkServer, settingsFor } from './settings.ts'
import { QUERY_TIMEOUT, SLOW_QUERY_TIMEOUT } from './timeout.ts'

/** Names the advisory lock that every write holds. Any number would do, but every version must use the same. */
const WRITE_LOCK = 0x7769746e
/** A receiver that freezes mid-write would otherwise hold the lock against all the others. */
const MAX_IDLE_IN_TRANSACTION = 15 * SECOND
/** A notification holds 8,000 bytes. */
const IDS_PER_NOTIFICATION = 400
const DISK_FULL = '53100'
const UNHEALTHY_AFTER_DISK_FULL = 15 * SECOND
const TABLES_OF_A_REPORT: (keyof Tables)[] = [
  'receipts',
  'releases',
  'issues',
  'variants',
  'variant_hours',
  'reports',
  'alerts',
]

// Tests that the disk has room. An update needs no new page, and inserts would leave dead rows. So this query overflows
// its memory into a temporary file of about 150 kB beside the tables, unless `temp_file_limit` would refuse that.
const WRITE_TEMPORARY_FILE = sql`
  set local temp_tablespaces = ''; set local work_mem = '64kB';
  select count(*) from generate_series(1, 10000)
  where pg_size_bytes(current_setting('temp_file_limit')) not between 0 and 1000000`

// At a higher isolation level, which may be the server's default, the snapshot would be older than the lock.
// The settings are repeated in each transaction, since a pooler may give it another session.
const BEGIN_WITH_LOCK = sql.raw(`
  begin isolation level read committed;
  set local lock_timeout = ${LOCK_TIMEOUT};
  set local idle_in_transaction_session_timeout = ${MAX_IDLE_IN_TRANSACTION};
  select pg_advisory_xact_lock(${WRITE_LOCK})`)

export async function openPostgres(url: string, deliver: (signal: Signal) => void, log?: Logger): Promise<Driver> {
  const settings = settingsFor(url)
  await checkServer(settings)
  const onLost = (error: unknown): void => log?.warn({ err: error }, 'lost a connection to PostgreSQL')
  const { reading, writing } = createPools(settings, onLost)
  const slowDialect = new PostgresDialect({ pool: reading.withTimeout(SLOW_QUERY_TIMEOUT) })
  const slowDb: Db = new Kysely({ dialect: slowDialect })
  const db = builderFor(reading, QUERY_TIMEOUT)
  const [forWrites, forLongWrites] = [builderFor(writing, QUERY_TIMEOUT), builderFor(writing, 0)]
  const sender = randomUUID()
  let fullUntil = 0

  /** It has no parameters, so that `commit` can follow in the same message. */
  function notify(signals: Signal[]): RawBuilder<unknown> {
    const payloads = signals.map((signal) => pg.escapeLiteral(JSON.stringify({ sender, signal })))
    return sql.raw(`select pg_notify('${CHANNEL}', payload) from unnest(array[${payloads.join()}]::text[]) as payload`)
  }

  const stopListening = await listen(settings, onLost, (payload) => {
    const message = readMessage(payload)
    if (message?.signal && message.sender !== sender) deliver(message.signal)
  })

  return {
    dialect: 'postgres',
    db,
    scans: limitScans(slowDialect, (query) => slowDb.executeQuery(query)),
    writer: slowDb,
    transact: (work, signals, isLong) =>
      (isLong ? forLongWrites : forWrites).connection().execute(async (tx) => {
        try {
          await BEGIN_WITH_LOCK.execute(tx)
          const result = await work(tx)
          // After a failed statement, `commit` alone would roll back and say nothing. The `select` fails.
          await sql`${notify(signals.flatMap(split))}; commit`.execute(tx)
          return result
        } catch (error) {
          if (codeOf(error) === DISK_FULL) fullUntil = performance.now() + UNHEALTHY_AFTER_DISK_FULL
          await sql`rollback`.execute(tx).catch(() => undefined)
          throw error
        }
      }),
    async probe(tx) {
      // The tables may be on another disk than the one that is tried below.
      if (performance.now() < fullUntil) throw new Outage("PostgreSQL's disk was full at a recent write")
      // The lock that any insert takes, which also needs the right to write.
      const tables = sql.join(TABLES_OF_A_REPORT.map((name) => sql.table(name)))
      await sql`lock table ${tables} in row exclusive mode; ${WRITE_TEMPORARY_FILE}`.execute(tx)
    },
    async close() {
      await Promise.all([stopListening(), reading.end(), writing.end()])
    },
  }
}

function builderFor(pool: Pool, timeout: number): Db {
  return new Kysely({ dialect: new PostgresDialect({ pool: pool.withTimeout(timeout) }) })
}

/** Anyone on the database can notify, with any text. */
function readMessage(payload: string): { sender?: string; signal?: Signal } | undefined {
  try {
    return JSON.parse(payload) as object
  } catch {
    return undefined
  }
}

function split(signal: Signal): Signal[] {
  return signal.type === 'issues'
    ? chunks(signal.ids, IDS_PER_NOTIFICATION).map((ids) => ({ ...signal, ids }))
    : [signal]
}

import { setImmediate as nextTurn } from 'node:timers/promises'
import type Database from 'better-sqlite3'
import { SqliteDialect } from 'kysely'
import { inLanes, type Scans } from './lanes.ts'
import { createScanThreads } from './threads.ts'

/** All of a smaller file is read in less time than a thread takes to start. */
const LEAST_BYTES_FOR_THREADS = 10_000_000

/** SQLite runs a query in the thread that asks, so a long one would stop the receiver. These run in other threads. */
export function openSqliteScans(reader: Database.Database): { scans: Scans; close(): Promise<void> } {
  const threads = createScanThreads(reader.name)
  const fileSize = reader.prepare('select page_count * page_size from pragma_page_count, pragma_page_size').pluck()

  const scans = inLanes(new SqliteDialect({ database: reader }), async ({ sql, parameters }) => {
    if ((fileSize.get() as number) >= LEAST_BYTES_FOR_THREADS) return { rows: await threads.ask({ sql, parameters }) }
    await nextTurn()
    return { rows: reader.prepare(sql).all(parameters) }
  })
  return { scans, close: () => scans.drain().then(threads.close) }
}

import { readdir, stat, statfs } from 'node:fs/promises'
import { join } from 'node:path'
import { sql } from 'kysely'
import type { Context } from '../../platform/context.ts'
import { sqliteFile } from '../../platform/storage/sqlite.ts'
import { SECOND } from '../../time/units.ts'
import { createPostgresGauge } from './measure-postgres.ts'
import type { Gauge, Usage } from './usage.ts'

/** SQLite's log stays within this, unless a long read or a large upload swells it. */
const LOG_BYTES = 60e6
const MAIL_MEASURE_INTERVAL = 10 * SECOND
/** A volume is nearly full when less than both of these is free. */
const LOW_SPACE = { bytes: 500e6, fraction: 0.1 }

/** Measures the database and the mail files. */
export function createGauge(context: Context, mailFolder: string): Gauge {
  const database = context.store.dialect === 'sqlite' ? createSqliteGauge(context) : createPostgresGauge(context.store)
  let mail = { bytes: 0, measuredAt: -Infinity }

  return {
    ...database,
    async measure(exactFrom, isFresh) {
      if (isFresh || performance.now() - mail.measuredAt > MAIL_MEASURE_INTERVAL)
        mail = { bytes: await sizeOfFolder(mailFolder), measuredAt: performance.now() }
      const { used, taken } = await database.measure(exactFrom - mail.bytes, isFresh)
      return { used: used + mail.bytes, taken: taken + mail.bytes }
    },
  }
}

/** SQLite fills its free pages before it lengthens its file, so they count as room. */
function createSqliteGauge({ store, config }: Context): Gauge {
  return {
    reserved: LOG_BYTES,
    async measure(): Promise<Usage> {
      const { rows } = await sql<{ used: number }>`
        select (page_count - freelist_count) * page_size as used
        from pragma_page_count, pragma_freelist_count, pragma_page_size`.execute(store.db)
      const { used } = rows[0]!
      return { used, taken: used + Math.max(0, (await sizeOf(`${sqliteFile(config.dataDir)}-wal`)) - LOG_BYTES) }
    },
  }
}

/** The free bytes of SQLite's volume, if it is nearly full. PostgreSQL does not tell of its own. */
export async function lowFreeSpace({ store, config }: Context): Promise<number | undefined> {
  if (store.dialect !== 'sqlite') return undefined
  const { bavail, blocks, bsize } = await statfs(config.dataDir)
  const free = bavail * bsize
  return free < LOW_SPACE.bytes && bavail < blocks * LOW_SPACE.fraction ? free : undefined
}

async function sizeOfFolder(folder: string): Promise<number> {
  const names = await readdir(folder).catch(() => [])
  const sizes = await Promise.all(names.map((name) => sizeOf(join(folder, name))))
  return sizes.reduce((sum, size) => sum + size, 0)
}

function sizeOf(file: string): Promise<number> {
  return stat(file).then(
    ({ size }) => size,
    () => 0,
  )
}

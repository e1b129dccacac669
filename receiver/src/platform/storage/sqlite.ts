import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import Database from 'better-sqlite3'
import { Kysely, sql, SqliteDialect, type SqliteStatement } from 'kysely'
import { LRUCache } from 'lru-cache'
import type { Logger } from 'pino'
import { UserError } from '../user-error.ts'
import { makeDataFolder } from './data-folder.ts'
import { codeOf, isLocked, LOCK_TIMEOUT, Outage } from './outage.ts'
import { openSqliteScans } from './scan/sqlite.ts'
import { prepareStatement } from './sqlite-statement.ts'
import type { Db, Driver } from './store.ts'

const LOCK_RETRY_MS = 10
/** A commit writes whole pages of each table and index that it touches: about this much for a large report. */
const BYTES_PER_COMMIT = 250_000
/** Half the driver's default, which costs intake no speed. */
const WRITER_CACHE_KIB = 8000
const READER_CACHE_KIB = 2000
const MAX_CACHED_SQL_LENGTH = 200_000
/** A checkpoint writes each changed page once, so rarer ones write less. The log grows to about 40 MB. */
const PAGES_PER_CHECKPOINT = 10_000
/** A large upload or a long backup can swell the log, which would otherwise never shrink. */
const MAX_IDLE_LOG_BYTES = 50_000_000

/** Says of a file that its pages in use hold no deleted rows from before `secure_delete` was set. */
export const MARK_CLEARED = 'pragma user_version = 1'

export function sqliteFile(dataDir: string): string {
  return join(dataDir, 'witness.sqlite')
}

/** A database's file, and those that SQLite keeps beside it. */
export function filesOf(file: string): string[] {
  return ['', '-wal', '-shm', '-journal'].map((ending) => file + ending)
}

/** Two connections, so that reads neither wait for a transaction nor see half of one. */
export function openSqlite(dataDir: string, log?: Logger): Driver {
  const file = resolve(sqliteFile(dataDir))
  // A mistyped folder looks like lost data, so a fresh start is said aloud.
  log?.info(existsSync(file) ? `The data is in ${file}` : `There is no data yet, so it starts in ${file}`)
  const { writer, reader } = connect(file)
  const { ino } = statSync(file)
  const tx = withKysely(writer)
  const scanning = openSqliteScans(reader)

  return {
    dialect: 'sqlite',
    db: withKysely(reader),
    scans: scanning.scans,
    writer: tx,
    async transact(work) {
      // SQLite would go on committing to a file that no one can open again.
      if (statSync(file, { throwIfNoEntry: false })?.ino !== ino)
        throw new Outage(`${file} was deleted or replaced while in use. Restart the receiver`)
      await begin(writer)
      try {
        const result = await work(tx)
        writer.exec('commit')
        return result
      } finally {
        // SQLite has already rolled back after some failures, a full disk among them.
        if (writer.inTransaction) writer.exec('rollback')
      }
    },
    async probe(tx) {
      // The pages reach the log although the row is gone by the commit. A column in SQLite takes any type.
      await sql`insert into health values (2, zeroblob(${sql.lit(BYTES_PER_COMMIT)}))`.execute(tx)
      await tx.deleteFrom('health').where('id', '=', 2).execute()
    },
    async close() {
      await scanning.close()
      reader.close()
      writer.close()
    },
  }
}

// SQLite's own wait for a lock would block the event loop, and every request with it.
async function begin(writer: Database.Database): Promise<void> {
  const deadline = performance.now() + LOCK_TIMEOUT
  for (;;) {
    try {
      return void writer.exec('begin immediate')
    } catch (error) {
      if (!isLocked(error) || performance.now() > deadline) throw error
      await pause(LOCK_RETRY_MS)
    }
  }
}

function connect(file: string): { writer: Database.Database; reader: Database.Database } {
  try {
    makeDataFolder(dirname(file))
    // SQLite would let everyone read a new file. Its log takes the same mode.
    if (!existsSync(file)) writeFileSync(file, '', { flag: 'a', mode: 0o600 })
    // SQLite would not say why, or would open them for reading alone.
    for (const part of filesOf(file).filter(existsSync)) accessSync(part, constants.R_OK | constants.W_OK)
    const writer = new Database(file, { timeout: LOCK_TIMEOUT })
    if (writer.pragma('page_count', { simple: true }) === 0) writer.exec(MARK_CLEARED)
    writer.pragma('journal_mode = wal')
    writer.pragma('synchronous = full')
    writer.pragma(`wal_autocheckpoint = ${PAGES_PER_CHECKPOINT}`)
    writer.pragma(`journal_size_limit = ${MAX_IDLE_LOG_BYTES}`)
    // A statement that writes many rows keeps a journal of its own, which would otherwise go to a file.
    writer.pragma('temp_store = memory')
    // A deleted row is cleared from its page, which is written anyway. `wipe.ts` sees to the pages that become free.
    writer.pragma('secure_delete = fast')
    writer.pragma(`cache_size = -${WRITER_CACHE_KIB}`)
    writer.pragma('foreign_keys = on')
    writer.pragma('busy_timeout = 0')
    const reader = new Database(file, { timeout: LOCK_TIMEOUT })
    reader.pragma('query_only = on')
    // Each commit empties a reader's cache, so a large one would only hold memory.
    reader.pragma(`cache_size = -${READER_CACHE_KIB}`)
    return { writer, reader }
  } catch (cause) {
    const reason = (cause as Error).message.split('\n')[0]
    throw new UserError(`Can't open ${file}: ${reason}. ${fixFor(cause, file)}`, { cause })
  }
}

function fixFor(error: unknown, file: string): string {
  if (isLocked(error)) return 'Another command is using it: let that finish.'
  if (codeOf(error) === 'EACCES' && existsSync(file))
    return `It must belong to the receiver's user. As root, run: chown ${process.getuid?.()} ${file}* && chmod 600 ${file}*`
  return 'Choose a writable folder with --data-dir, or restore a backup.'
}

// Kysely prepares a statement for each query, which takes longer than running most of them.
function withKysely(connection: Database.Database): Db {
  const statements = new LRUCache<string, SqliteStatement>({
    maxSize: MAX_CACHED_SQL_LENGTH,
    sizeCalculation: (_statement, text) => text.length,
    memoMethod: (text) => prepareStatement(connection, text),
  })
  const database = { prepare: (text: string) => statements.memo(text), close: () => connection.close() }
  return new Kysely({ dialect: new SqliteDialect({ database }) })
}

import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { sql } from 'kysely'
import type { Logger } from 'pino'
import { UserError } from '../user-error.ts'
import { makeDataFolder } from './data-folder.ts'
import { codeOf, isLocked, isOutage, LOCK_TIMEOUT, Outage } from './outage.ts'
import { openSqliteScans } from './scan/sqlite.ts'
import { connect, queryRows, type Connection } from './sqlite-connection.ts'
import { withKysely } from './sqlite-kysely.ts'
import type { Driver } from './store.ts'

const LOCK_RETRY_MS = 10
/** A commit writes whole pages of each table and index that it touches: about this much for a large report. */
const BYTES_PER_COMMIT = 250_000
const WRITER_CACHE_KIB = 8000
/** A checkpoint writes each changed page once, so rarer ones write less. The log grows to about 40 MB. */
const PAGES_PER_CHECKPOINT = 10_000
/** A large upload or a long backup can swell the log, which would otherwise never shrink. */
const MAX_IDLE_LOG_BYTES = 50_000_000

/** A file has this `user_version` if all that was ever deleted from it was overwritten. */
const SECURELY_DELETED = 2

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
  // A mistyped folder looks like lost data, so the log says when the database is new.
  log?.info(existsSync(file) ? `The data is in ${file}` : `There is no data yet, so it starts in ${file}`)
  const { writer, reader } = openConnections(file)
  const { ino } = statSync(file)
  const tx = withKysely(writer)
  const scanning = openSqliteScans(file, reader)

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
        if (writer.isTransaction) writer.exec('rollback')
      }
    },
    async probe(tx) {
      // Write as much as a report would. The pages reach the log even though the row is deleted before the commit.
      await sql`insert into health values (2, zeroblob(${sql.lit(BYTES_PER_COMMIT)}))`.execute(tx)
      await tx.deleteFrom('health').where('id', '=', 2).execute()
    },
    afterMigrations: () => clearOldDeletions(writer, log),
    async close() {
      await scanning.close()
      reader.close()
      emptyLog(writer)
      writer.close()
    },
  }
}

// SQLite's own wait for a lock would block the event loop, and every request with it.
async function begin(writer: Connection): Promise<void> {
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

function openConnections(file: string): { writer: Connection; reader: Connection } {
  try {
    makeDataFolder(dirname(file))
    // SQLite would let everyone read a new file. Its log takes the same mode.
    if (!existsSync(file)) writeFileSync(file, '', { flag: 'a', mode: 0o600 })
    // For a file with the wrong permissions, SQLite would give a vague error, or open it read-only.
    for (const part of filesOf(file).filter(existsSync)) accessSync(part, constants.R_OK | constants.W_OK)
    const writer = connect(file)
    if (pragma(writer, 'page_count') === 0) writer.exec(`pragma user_version = ${SECURELY_DELETED}`)
    writer.exec(`
      pragma journal_mode = wal;
      pragma synchronous = full;
      pragma wal_autocheckpoint = ${PAGES_PER_CHECKPOINT};
      pragma journal_size_limit = ${MAX_IDLE_LOG_BYTES};
      -- A statement that writes many rows keeps a journal of its own, which would otherwise go to a file.
      pragma temp_store = memory;
      pragma secure_delete = on;
      pragma cache_size = -${WRITER_CACHE_KIB};
      pragma foreign_keys = on;
      pragma busy_timeout = 0`)
    const reader = connect(file)
    reader.exec('pragma query_only = on')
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

function pragma(connection: Connection, name: string): unknown {
  return queryRows(connection, `pragma ${name}`)[0]![name]
}

/** Earlier versions left deleted rows in the file, where erasing a user would miss them. One vacuum removes them. */
function clearOldDeletions(writer: Connection, log?: Logger): void {
  if (pragma(writer, 'user_version') === SECURELY_DELETED) return
  log?.info('Compacting the database, once, to remove what was deleted from it')
  try {
    // The vacuum's copy of the data may be too large for memory.
    writer.exec(`pragma temp_store = file; vacuum; pragma user_version = ${SECURELY_DELETED}`)
  } catch (error) {
    log?.warn(
      { err: error },
      "Can't compact the database, which needs free space of twice its size. Until a start can, data that an earlier version deleted stays in the file",
    )
  }
  writer.exec('pragma temp_store = memory')
  emptyLog(writer)
}

/** Moves the log's commits into the database file, so that this file alone holds all the data. */
function emptyLog(writer: Connection): void {
  try {
    writer.exec('pragma wal_checkpoint(truncate)')
  } catch (error) {
    // On a full disk the commits stay in the log, where the next start finds them.
    if (!isOutage(error)) throw error
  }
}

import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { UserError } from '../user-error.ts'
import { codeOf, isLocked, isOutage } from './outage.ts'
import { connect, queryRows, readBriefly, type Connection } from './sqlite-connection.ts'
import { sqliteFile } from './sqlite.ts'

/** The data folder's database, for a command that must not make a new one. */
export function existingFile(dataDir: string): string {
  const file = resolve(sqliteFile(dataDir))
  if (!existsSync(file))
    throw new UserError(`There is no database at ${file}. Name the receiver's folder with --data-dir.`)
  return file
}

/** Opens a database that no other process has open, and keeps them all out until it is closed. */
export function openAlone(file: string): Connection {
  const database = connect(file, { timeout: 0 })
  try {
    // With a log, even an idle connection holds a shared lock on the file.
    database.exec('pragma locking_mode = exclusive; begin exclusive; commit')
    return database
  } catch (cause) {
    database.close()
    if (!isLocked(cause)) throw cause
    throw new UserError(`${file} is in use. Stop the receiver first, or what it takes from now on would be lost.`, {
      cause,
    })
  }
}

/** Identifies a database and its backups, by the time of its first migration. Gives nothing if the file is not a receiver's. */
export function originOf(file: string): number | undefined {
  try {
    return readBriefly(file, (database) => {
      database.prepare('select 1 from issues, variants')
      const first = queryRows<{ applied_at: number }>(database, 'select applied_at from migrations where version = 1')
      return first[0]?.applied_at
    })
  } catch (error) {
    if (codeOf(error) === 'ERR_SQLITE_ERROR' && !isOutage(error)) return undefined
    throw error
  }
}

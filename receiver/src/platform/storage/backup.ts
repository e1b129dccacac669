import {
  chownSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { UserError } from '../user-error.ts'
import { makeDataFolder } from './data-folder.ts'
import { existingFile, openAlone, originOf } from './existing.ts'
import { prepare, readBriefly } from './sqlite-connection.ts'
import { filesOf, sqliteFile } from './sqlite.ts'

/** In SQLite's header, this byte is 2 for a database that has a log. A receiver's has, and a backup has not. */
const WRITE_VERSION_OFFSET = 18

/** Copies the SQLite data as of one commit, while a receiver goes on writing. Gives the copy's size in bytes. */
export function backUp(dataDir: string, named: string): number {
  const source = existingFile(dataDir)
  return withUserError(`Can't write the backup to ${named}`, () => {
    const origin = originOf(source)
    if (!origin) throw new UserError(`${source} is damaged, or is not a receiver's database. Check --data-dir.`)
    mkdirSync(dirname(named), { recursive: true })
    const target = existsSync(named) ? realpathSync(named) : join(realpathSync(dirname(named)), basename(named))
    const reason = reasonNotToReplace(target, source, origin)
    if (reason) throw new UserError(`${named} ${reason}, so it is not replaced. Name another file.`)
    withCopy(source, target, (copy) => renameSync(copy, target))
    return statSync(target).size
  })
}

/** Makes a backup the data folder's database. Gives the new name of the one that was there. */
export function restore(backup: string, dataDir: string): string | undefined {
  const target = resolve(sqliteFile(dataDir))
  return withUserError(`Can't restore ${backup}`, () => {
    if (!existsSync(backup)) throw new UserError(`There is no file ${backup}.`)
    if (!originOf(backup)) throw new UserError(`${backup} is damaged, or is not a backup of Vue Witness.`)
    makeDataFolder(dataDir)
    const kept = existsSync(target) ? `${target}.replaced-${Date.now()}` : undefined

    withCopy(backup, target, (copy) => {
      // Root restores, but the receiver runs as whoever owns its folder.
      const { uid, gid } = statSync(dataDir)
      if (process.getuid?.() === 0) chownSync(copy, uid, gid)
      if (kept && originOf(target)) openAlone(target).close()
      // A log that stayed would be replayed onto the backup.
      for (const file of filesOf(target).filter(existsSync)) {
        if (kept) renameSync(file, kept + file.slice(target.length))
        else rmSync(file)
      }
      renameSync(copy, target)
    })
    return kept
  })
}

function reasonNotToReplace(target: string, source: string, origin: number): string | undefined {
  const [found, own] = [statSync(target, { throwIfNoEntry: false }), statSync(source)]
  if (filesOf(realpathSync(source)).includes(target) || (found?.ino === own.ino && found.dev === own.dev))
    return 'is the database itself'
  if (!found) return undefined
  if (!found.isFile()) return found.isDirectory() ? 'is a folder' : 'is not a file'
  if (found.size === 0) return undefined
  if (hasLog(target)) return 'is not a backup, and may be a database in use'
  const theirs = originOf(target)
  if (!theirs) return 'is not a backup'
  return theirs === origin ? undefined : `is a backup of other data than ${source}`
}

function hasLog(file: string): boolean {
  const [descriptor, byte] = [openSync(file, 'r'), Buffer.alloc(1)]
  readSync(descriptor, byte, 0, 1, WRITE_VERSION_OFFSET)
  closeSync(descriptor)
  return byte[0] === 2
}

/** Makes a whole and durable copy beside `target`, for `place` to move there. So a failure leaves `target` as it was. */
function withCopy(source: string, target: string, place: (copy: string) => void): void {
  const copy = `${target}.${process.pid}.partial`
  const descriptor = openSync(copy, 'wx', 0o600)
  try {
    try {
      // SQLite's page-by-page backup starts over at every write, so under load it would never end.
      readBriefly(source, (database) => prepare(database, 'vacuum data into ?').run([copy]))
      fsyncSync(descriptor)
    } finally {
      closeSync(descriptor)
    }
    place(copy)
  } finally {
    rmSync(copy, { force: true })
  }
}

function withUserError<T>(failure: string, work: () => T): T {
  try {
    return work()
  } catch (cause) {
    throw cause instanceof UserError ? cause : new UserError(`${failure}: ${(cause as Error).message}.`, { cause })
  }
}

import { createHash } from 'node:crypto'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'

const RETRY_MS = 200

/**
 * Runs `work` while no one else on this machine holds the lock of this name.
 * @param {string} name
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function withLock(name, work) {
  const file = join(tmpdir(), `vue-witness-${createHash('sha256').update(name).digest('hex').slice(0, 16)}.lock`)
  while (!take(file)) await pause(RETRY_MS)
  await work().finally(() => rmSync(file, { force: true }))
}

/**
 * @param {string} file Holds the id of the process that has the lock.
 * @returns {boolean}
 */
function take(file) {
  try {
    writeFileSync(file, String(process.pid), { flag: 'wx' })
    return true
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error
  }
  try {
    process.kill(Number(readFileSync(file, 'utf8')), 0)
  } catch (error) {
    // Its holder was interrupted.
    if (codeOf(error) === 'ESRCH') rmSync(file, { force: true })
  }
  return false
}

/**
 * @param {unknown} error
 * @returns {string | undefined}
 */
function codeOf(error) {
  return /** @type {NodeJS.ErrnoException} */ (error).code
}

import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const NOT_INPUTS = new Set(['node_modules', 'dist', 'test'])

/**
 * Runs `work` unless `stamp` says that it has been done for these very inputs.
 * @param {string} stamp A file that is lost along with the work's output.
 * @param {string[]} inputs Files and folders.
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function unlessFresh(stamp, inputs, work) {
  const hash = createHash('sha256')
  for (const file of inputs.flatMap(filesIn)) hash.update(readFileSync(file))
  const digest = hash.digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return
  await work()
  mkdirSync(dirname(stamp), { recursive: true })
  writeFileSync(stamp, digest)
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path]
  return readdirSync(path)
    .sort()
    .flatMap((name) => (NOT_INPUTS.has(name) ? [] : filesIn(join(path, name))))
}

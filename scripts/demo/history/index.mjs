import { join } from 'node:path'
import { ROOT } from '../../run.mjs'

/**
 * Fills a new data folder with the Vue 3 shop's earlier releases. No receiver may be running on it.
 * @param {import('../children.mjs').Children} children
 * @param {string} dataDir
 * @param {string} scratch A folder for the builds.
 * @param {number} end When their day ends.
 * @returns {Promise<void>}
 */
export function makeHistory(children, dataDir, scratch, end) {
  const args = [join(ROOT, 'scripts/demo/history/play.mjs'), dataDir, scratch, String(end)]
  return children.finish('Building the earlier releases', args, { cwd: scratch, env: { NODE_ENV: 'production' } })
}

// Installs what the tests would otherwise install as they come to it: node scripts/install-ahead.mjs browsers apps
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { ensureBrowsers } from './browsers.mjs'
import { ensureBuilt, ensureInstalled } from './install.mjs'
import { ROOT } from './run.mjs'

/** @type {Map<string, () => Promise<void>>} */
const PARTS = new Map([
  ['checkout', ensureBuilt],
  ['browsers', ensureBrowsers],
  ['apps', ensureApps],
])

try {
  for (const name of process.argv.slice(2)) {
    const install = PARTS.get(name)
    if (!install) throw new Error(`There is no part "${name}". Choose from ${[...PARTS.keys()].join(', ')}.`)
    await install()
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error)
  process.exitCode = 1
}

/**
 * Installs the packages of the apps that tests build.
 * @returns {Promise<void>}
 */
async function ensureApps() {
  const toolchains = readdirSync(join(ROOT, 'e2e/toolchains')).map((name) => `e2e/toolchains/${name}`)
  const folders = ['e2e/client/fixtures/libraries', ...toolchains].map((path) => join(ROOT, path))
  for (const folder of folders) if (existsSync(join(folder, 'package-lock.json'))) await ensureInstalled(folder)
}

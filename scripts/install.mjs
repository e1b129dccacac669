import { existsSync, readFileSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { withLock } from './lock.mjs'
import { ROOT, run } from './run.mjs'

const QUIET = ['--no-audit', '--no-fund', '--loglevel=error']
const PROGRESS_SECONDS = 30

/**
 * Installs a folder's locked dependencies, unless they are there already, whoever put them there.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export function ensureInstalled(folder) {
  // Test files run side by side, and two may need the same folder.
  return withLock(resolve(folder), () => installIfNeeded(folder))
}

/**
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function installIfNeeded(folder) {
  /** @type {Record<string, { version?: string, optional?: boolean, link?: boolean }> | undefined} */
  const locked = readJson(join(folder, 'package-lock.json'))?.packages
  if (!locked) throw new Error(`${folder} has no package-lock.json. Run "npm install" there to make one.`)
  // npm writes this file last, so an install that was cut short has none.
  const hasInstall = existsSync(join(folder, 'node_modules', '.package-lock.json'))
  const isInStep = Object.entries(locked).every(([path, { version, optional, link }]) => {
    if (optional || !path.includes('node_modules/')) return true
    const found = readJson(join(folder, path, 'package.json'))
    return found && (link || found.version?.replace(/^v/, '') === version)
  })
  if (hasInstall && isInStep) return

  const name = relative(ROOT, folder)
  console.log(name ? `Installing the dependencies of ${name}` : 'Installing dependencies')
  // `npm ci` empties node_modules first, which is slow where little has changed.
  const command = hasInstall ? ['install', '--no-save'] : ['ci']
  await npm([...command, '--include=dev'], folder)
}

/**
 * Makes a checkout ready to run, from any state.
 * @returns {Promise<void>}
 */
export async function ensureBuilt() {
  await ensureInstalled(ROOT)
  await run('node', ['scripts/build.mjs'])
}

/**
 * npm says nothing while it installs, so this shows that time is passing.
 * @param {string[]} args
 * @param {string} cwd
 * @returns {Promise<void>}
 */
function npm(args, cwd) {
  let seconds = 0
  const progress = setInterval(
    () => console.log(`  still working (${(seconds += PROGRESS_SECONDS)} s)`),
    PROGRESS_SECONDS * 1000,
  )
  return run('npm', [...args, ...QUIET], { cwd }).finally(() => clearInterval(progress))
}

/**
 * @param {string} file
 * @returns {any}
 */
function readJson(file) {
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) : undefined
}

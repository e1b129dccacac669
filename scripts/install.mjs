import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { ROOT, run } from './run.mjs'

const QUIET = ['--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error']

/**
 * Installs a folder's locked dependencies, unless they are there already, whoever put them there.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function ensureInstalled(folder) {
  // npm writes this record last, so an install that was cut short has none.
  const installed = readPackages(join(folder, 'node_modules', '.package-lock.json'))
  const locked = readPackages(join(folder, 'package-lock.json'))
  if (!locked) throw new Error(`${folder} has no package-lock.json. Run "npm install" there to make one.`)
  const isMissing = Object.entries(locked).some(
    ([path, { version, optional }]) =>
      path.includes('node_modules/') && !optional && !(installed?.[path] && installed[path].version === version),
  )
  if (!isMissing) return

  const name = relative(ROOT, folder)
  console.log(
    name
      ? `Installing the dependencies of ${name}`
      : 'Installing dependencies. Where SQLite has to be compiled, this takes a few minutes.',
  )
  // `npm ci` empties node_modules first, which would throw away a compiled SQLite.
  const command = installed ? ['install', '--no-save'] : ['ci']
  await run('npm', [...command, '--include=dev', ...QUIET], { cwd: folder })
}

/**
 * Makes a checkout ready to run, from any state.
 * @returns {Promise<void>}
 */
export async function ensureBuilt() {
  await ensureInstalled(ROOT)
  // The binary is missing after `--ignore-scripts`, and useless after a change of Node version.
  if (spawnSync(process.execPath, ['-e', 'require("better-sqlite3")(":memory:")'], { cwd: ROOT }).status !== 0) {
    console.log(`Building SQLite for Node ${process.version}`)
    await run('npm', ['rebuild', 'better-sqlite3', '--ignore-scripts=false', ...QUIET])
  }
  await run('node', ['scripts/build.mjs'])
}

/**
 * @param {string} lockFile
 * @returns {Record<string, { version?: string, optional?: boolean }> | undefined}
 */
function readPackages(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : undefined
}

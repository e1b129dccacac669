import { join } from 'node:path'
import { run } from './run.mjs'
import { unlessFresh } from './stamp.mjs'

/**
 * Installs a folder's locked dependencies, unless they are there already.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export function ensureInstalled(folder) {
  return unlessFresh(join(folder, 'node_modules', '.installed'), [join(folder, 'package-lock.json')], () => {
    console.log(`Installing the dependencies of ${folder}`)
    return run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'], {
      cwd: folder,
    })
  })
}

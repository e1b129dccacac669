import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { run } from './run.mjs'

const BROWSERS = {
  chromium: {
    setting: 'CHROMIUM_PATH',
    aptPackage: 'chromium',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    applications: [
      '/Applications/Chromium.app/Contents/MacOS/Chromium',
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
    ],
  },
  firefox: {
    setting: 'FIREFOX_PATH',
    aptPackage: 'firefox-esr',
    commands: ['firefox-esr', 'firefox'],
    applications: [
      '/Applications/Firefox.app/Contents/MacOS/firefox',
      'C:\\Program Files\\Mozilla Firefox\\firefox.exe',
    ],
  },
}

/** @typedef {keyof typeof BROWSERS} Browser */

/**
 * @param {Browser} browser
 * @returns {string | undefined}
 */
export function findBrowser(browser) {
  const { setting, commands, applications } = BROWSERS[browser]
  const chosen = process.env[setting]
  if (chosen && !existsSync(chosen)) throw new Error(`${setting} is ${chosen}, which does not exist. Mend or unset it.`)
  return chosen || [...commands.flatMap(placesOnPath), ...applications].find((file) => existsSync(file))
}

/**
 * Installs the browsers that the tests drive, where they are missing.
 * @returns {Promise<void>}
 */
export async function ensureBrowsers() {
  for (const browser of /** @type {Browser[]} */ (Object.keys(BROWSERS))) {
    if (findBrowser(browser)) continue
    const { setting, aptPackage } = BROWSERS[browser]
    console.log(`Installing ${aptPackage}`)
    await installByApt(aptPackage).catch((error) => {
      throw new Error(`Can't install ${browser}: ${error.message} Install it yourself, or set ${setting} to it.`)
    })
  }
}

/**
 * @param {string} name
 * @returns {Promise<void>}
 */
async function installByApt(name) {
  if (!placesOnPath('apt-get').some((file) => existsSync(file))) throw new Error('this machine has no apt-get.')
  const asRoot = process.getuid?.() === 0 ? 'env' : 'sudo'
  const apt = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', '--quiet', '--yes']
  // One unreachable source fails the update, though the others may have the package.
  await run(asRoot, [...apt, 'update']).catch((error) => console.warn(error.message))
  await run(asRoot, [...apt, 'install', '--no-install-recommends', name])
}

/**
 * @param {string} command
 * @returns {string[]}
 */
function placesOnPath(command) {
  return (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command))
}

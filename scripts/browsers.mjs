import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const NAMES = { chromium: ['chromium', 'chromium-browser', 'google-chrome'], firefox: ['firefox-esr', 'firefox'] }

/**
 * @param {'chromium' | 'firefox'} browser
 * @returns {string | undefined}
 */
export function findBrowser(browser) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const onPath = NAMES[browser].flatMap((name) => folders.map((folder) => join(folder, name)))
  return process.env[`${browser.toUpperCase()}_PATH`] || onPath.find((file) => existsSync(file))
}

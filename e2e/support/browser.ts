import { chromium } from 'playwright-core'
import { findBrowser } from '../../scripts/browsers.mjs'

export function launchChromium(options: Parameters<typeof chromium.launch>[0] = {}) {
  return chromium.launch({ executablePath: findBrowser('chromium'), ...options })
}

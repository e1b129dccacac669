import { launch } from 'puppeteer-core'
import { findBrowser } from '../../scripts/browsers.mjs'
import { launchChromium } from '../support/browser.ts'
import { serveSite } from '../support/site.ts'
import type { Fault } from './shop.ts'

export interface Thrown {
  browser: string
  fault: Fault
  error: { name: string; message: string; stack: string }
}

export async function openBrowsers() {
  const [chromium, firefox] = await Promise.all([
    launchChromium(),
    launch({ browser: 'firefox', executablePath: findBrowser('firefox') }),
  ])
  const pages = { chromium: await chromium.newPage(), firefox: await firefox.newPage() }

  return {
    /** Sets off each fault of a built shop, in each browser. */
    async throwAll(dist: string, faults: Fault[]): Promise<Thrown[]> {
      const site = await serveSite(dist)
      const thrown: Thrown[] = []
      for (const [browser, page] of Object.entries(pages)) {
        await page.goto(site.url)
        for (const fault of faults) {
          const error = await page.evaluate(`showFault('${fault.component}', '${fault.name}')`)
          thrown.push({ browser, fault, error: error as Thrown['error'] })
        }
      }
      await site.close()
      return thrown
    },
    close: () => Promise.all([chromium.close(), firefox.close()]),
  }
}

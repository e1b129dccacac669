import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import vue from '@vitejs/plugin-vue'
import puppeteer from 'puppeteer-core'
import { build } from 'vite'
import { afterAll, beforeAll, expect } from 'vitest'
import { findBrowser } from '../../scripts/browsers.mjs'
import { ADDRESS_BAR_FEATURES } from '../support/browser.ts'
import { inProduction } from '../support/in-production.ts'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'

const SHOP = join(import.meta.dirname, 'fixtures/shop')

/** Puppeteer, since Playwright keeps every tab visible and turns the back-forward cache off. */
export function launch(name: 'chromium' | 'firefox' = 'chromium', options = {}) {
  const args = ['--no-sandbox', `--disable-features=${ADDRESS_BAR_FEATURES.join()}`]
  const how = name === 'firefox' ? { browser: 'firefox' as const } : { args }
  return puppeteer.launch({ executablePath: findBrowser(name), ...how, ...options })
}

/** Builds the shop and starts a receiver and Chromium, for all of a file's tests. */
export function useShop() {
  const outDir = scratchFolder()
  let receiver: Awaited<ReturnType<typeof startReceiver>>
  let chromium: Awaited<ReturnType<typeof launch>>

  beforeAll(async () => {
    const options = { root: SHOP, configFile: false, logLevel: 'error', plugins: [vue()] } as const
    const built = inProduction(() => build({ ...options, build: { outDir, sourcemap: 'hidden' } }))
    ;[receiver, chromium] = await Promise.all([startReceiver(), launch(), built])
  })
  afterAll(() => Promise.all([chromium?.close(), receiver?.stop()]))

  /** The shop on an origin of its own, reporting to an environment of its own. */
  async function open({ onTestFinished }, settings, { browser = chromium, pageDelay = 0 } = {}) {
    const environment = randomUUID()
    const all = { endpoint: receiver.url, environment, release: '1.0', ...settings }
    const site = await serveSite(outDir, async (request, response) => {
      const { pathname, searchParams } = new URL(request.url!, 'http://site')
      await sleep(Number(searchParams.get('delay') ?? (pathname === '/' ? pageDelay : 0)))
      if (pathname === '/settings.js') return response.end(`settings = ${JSON.stringify(all)}`)
      if (pathname === '/away.html') return response.setHeader('content-type', 'text/html').end('<p>Elsewhere')
      return pathname.startsWith('/api/') && response.end('{}')
    })
    const context = await browser.createBrowserContext()
    onTestFinished(() => Promise.all([context.close().catch(() => {}), site.close()]))

    return {
      url: site.url,
      settings: all,
      /** Opens a tab in front of the others. */
      async visit(path = '/', globals = {}, from: Pick<typeof context, 'newPage'> = context) {
        const page = await from.newPage()
        await page.evaluateOnNewDocument((values) => void Object.assign(window, values), globals)
        await page.goto(site.url + path)
        return page
      },
      /** The newest report of each issue, once all that the page holds has been sent. */
      async reports(page) {
        expect(await page.evaluate(() => window.witness.flush())).toBe(true)
        const issues = await receiver.issues({ environment })
        return Promise.all(
          issues.map(async ({ id, count }) => {
            const { reports } = await receiver.get(`/api/issues/${id}/reports`)
            return { ...(await receiver.report(reports[0].id)), count }
          }),
        )
      },
      summary: () => receiver.get(`/api/projects/default/performance?environment=${environment}`),
    }
  }

  async function uploadMaps() {
    const args = ['upload', outDir, '--endpoint', receiver.url, '--release', '1.0', '--keep-maps']
    expect(await runCli(args, { cwd: SHOP })).toMatchObject({ code: 0 })
  }

  /** Signals the renderers of the Chromium that this file started. */
  async function signalRenderers(signal: NodeJS.Signals) {
    const session = await chromium.target().createCDPSession()
    const renderers = async () =>
      (await session.send('SystemInfo.getProcessInfo')).processInfo.flatMap(({ id, type }) =>
        type === 'renderer' ? [id] : [],
      )
    const signalled = await renderers()
    for (const id of signalled) {
      try {
        process.kill(id, signal)
      } catch (error) {
        // The renderer of a closed tab may have ended meanwhile.
        if (error.code !== 'ESRCH') throw error
      }
    }
    // Until Chromium has noticed, it may give the next tab a dead renderer.
    if (signal === 'SIGKILL')
      await expect.poll(async () => (await renderers()).filter((id) => signalled.includes(id))).toEqual([])
  }

  return { open, uploadMaps, signalRenderers }
}

/** Lets time pass on the page's own clock. Its earlier timers have run by then, however busy the machine is. */
export function pass(page, milliseconds: number) {
  return page.evaluate((delay) => new Promise((resolve) => setTimeout(resolve, delay)), milliseconds)
}

export function until(page, condition: () => unknown) {
  return page.waitForFunction(condition, { polling: 50 })
}

/** Gives a function that resolves once the browser has told the page of a frame this long, and so has told the client too. */
export async function watchLongFrames(page, milliseconds: number) {
  await page.evaluate((limit) => {
    window.longFrames = 0
    new PerformanceObserver((list) => {
      window.longFrames += list.getEntries().filter(({ duration }) => duration >= limit).length
    }).observe({ type: 'long-animation-frame' })
  }, milliseconds)
  return (count = 1) => page.waitForFunction((wanted) => window.longFrames >= wanted, { polling: 50 }, count)
}

/** Waits until the page has dealt with every note of a visit, and only so many are left, each with its lock. */
export async function settled(page, notes = 1) {
  const hasSettled = async (count) =>
    Object.keys(localStorage).filter((key) => key.startsWith('vue-witness-visit')).length === count &&
    (await navigator.locks.query()).held.length === count
  await page.waitForFunction(hasSettled, { polling: 50 }, notes)
  return page
}

import { cpSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { chromium } from 'playwright-core'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { findBrowser } from '../../scripts/browsers.mjs'
import { inProduction } from '../support/in-production.ts'
import { startInbox } from '../support/inbox.ts'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'
import { FIXTURES } from './support/bundle.ts'

test("a browser extension's fault is mailed once with its line, from the popup and the content script of two installs", async () => {
  const inbox = await startInbox()
  const receiver = await startReceiver({ env: inbox.env })
  const site = await serveSite(scratchFolder(), (_, response) =>
    response.setHeader('content-type', 'text/html').end('<p>Another site'),
  )
  onTestFinished(async () => void (await Promise.all([receiver.stop(), inbox.close(), site.close()])))

  const root = join(FIXTURES, 'extension')
  // Chromium makes an unpacked extension's id from its folder.
  const installs = [scratchFolder(), scratchFolder()]
  const rolldownOptions = { input: join(root, 'main.js'), output: { format: 'iife', entryFileNames: 'main.js' } }
  const settings = { outDir: installs[0], sourcemap: 'hidden', rolldownOptions }
  await inProduction(() => build({ root, configFile: false, logLevel: 'error', plugins: [vue()], build: settings }))
  await runCli(['upload', installs[0], '--endpoint', receiver.url, '--release', '1.0'], { cwd: root })
  cpSync(installs[0], installs[1], { recursive: true })

  const total = async () => (await receiver.issues()).reduce((sum, { count }) => sum + count, 0)
  let clicks = 0
  for (const folder of installs) {
    const browser = await chromium.launchPersistentContext(scratchFolder(), {
      executablePath: findBrowser('chromium'),
      ignoreDefaultArgs: ['--disable-extensions'],
      args: [`--load-extension=${folder}`],
    })
    onTestFinished(() => browser.close())
    const worker = browser.serviceWorkers()[0] ?? (await browser.waitForEvent('serviceworker'))
    const page = await browser.newPage()
    for (const address of [new URL('popup.html', worker.url()), site.url]) {
      await page.goto(`${address}?endpoint=${receiver.url}`)
      await page.getByRole('button', { name: 'Watch' }).click()
      await expect.poll(total, { timeout: 20_000 }).toBe(++clicks)
    }
  }

  expect(await receiver.issues()).toMatchObject([{ noise: null, file: 'Price.vue', line: 5, count: 4 }])
  expect((await inbox.next()).text).toContain('localStorage.price = product.offer.price')
  expect((await receiver.get('/api/alerts')).alerts).toHaveLength(1)
})

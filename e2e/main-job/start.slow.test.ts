import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { PerformanceSummary } from '@vue-witness/protocol'
import { simpleParser } from 'mailparser'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { ADMIN_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'
import { placeOf, spawnDemo, startDemo, type Demo } from './demo.ts'

const expectNoProcessLeft = ({ pid }: { pid: number }) => expect(() => process.kill(-pid, 0)).toThrow('ESRCH')

describe('npm start, with no mail server', () => {
  let demo: Demo
  let browser: Browser
  let page: Page

  beforeAll(async () => {
    demo = await startDemo('vue3', { WITNESS_ADMIN_TOKEN: ADMIN_TOKEN })
    browser = await launchChromium()
    page = await browser.newPage()
  })
  afterAll(() => Promise.all([demo?.stop(), browser?.close()]))

  test('prints a bug’s place and the folder that holds its mail', async () => {
    await page.goto(`${demo.shopUrl}/cart`)
    await page.getByRole('button', { name: 'Apply coupon' }).click()
    const place = placeOf('vue3', 'src/views/Cart.vue', 'coupon.percent')
    await expect.poll(demo.output).toContain(`at ${place} in applyCoupon`)

    const folder = /written to (.+)/.exec(demo.output())![1]
    await expect.poll(() => readdirSync(folder)).toEqual([expect.stringMatching(/\.eml$/)])
    const [file] = readdirSync(folder)
    expect((await simpleParser(readFileSync(join(folder, file)))).text).toContain(place)
  })

  test('prints a link that signs in to the dashboard', async () => {
    await page.goto(demo.signInUrl)
    await expect.poll(() => page.innerText('body')).toContain("reading 'percent'")
  })

  test('shows a good release, a bad one with its issue and diff, and the proof of its fix', async () => {
    expect(demo.output()).toContain('Their visits are made up')
    await page.goto(/Releases +(http\S+)/.exec(demo.output())![1])
    await page.getByRole('button', { name: /^1\.2\.1 .*About the same/ }).waitFor()
    await page.getByRole('button', { name: /^1\.3\.1 .*Better/ }).click()
    await page.getByText(/The fix holds. None in \d+ visits to \/orders/).waitFor()
    await page.getByRole('button', { name: /^1\.3\.0 .*Worse/ }).click()
    await page
      .getByRole('list', { name: 'New issues' })
      .getByRole('link', { name: 'order.carrier is undefined' })
      .click()
    await page.getByText('1.2.1 → 1.3.0').waitFor()
  })

  test('shows a blank page', async () => {
    await page.goto(demo.shopUrl)
    await page.getByRole('link', { name: 'Gift card' }).click()
    await expect.poll(demo.output).toContain('The page shows nothing on /gift-card')
  })

  test('shows a freeze, and the function that caused it', async () => {
    await page.goto(demo.shopUrl)
    await page.getByRole('button', { name: 'Fill a €35 box' }).click()
    await expect.poll(demo.output, { timeout: 40_000 }).toMatch(/froze.*\n.*GiftBox\.vue:\d+ in searchForMix/)
  })

  test.for([
    [
      'Gift wrap',
      3,
      { title: 'Pressing "Gift wrap" does nothing in Extras', level: 'warning', file: 'src/components/Extras.vue' },
    ],
    ['My perks', 1, { title: expect.stringContaining("reading 'isActive'"), file: 'src/components/Extras.vue' }],
    ['Save for later', 1, { title: expect.stringContaining("reading 'push'"), file: 'src/wish-list.ts', line: 8 }],
    ['Pick for me', 1, { title: expect.stringContaining("reading '0'"), file: 'src/components/Extras.vue', line: 17 }],
  ] as const)('shows what "%s" keeps from every error hook, with its file', async ([name, clickCount, issue]) => {
    await page.goto(demo.shopUrl, { waitUntil: 'networkidle' })
    await page.getByRole('button', { name }).click({ clickCount })
    await expect.poll(() => demo.receiver.issues()).toContainEqual(expect.objectContaining({ ...issue, count: 1 }))
  })

  test('mails a shown error with its file', async () => {
    const folder = /written to (.+)/.exec(demo.output())![1]
    const mails = () => Promise.all(readdirSync(folder).map((file) => simpleParser(readFileSync(join(folder, file)))))
    await expect.poll(mails).toContainEqual(
      expect.objectContaining({
        subject: "[production] TypeError: Cannot read properties of undefined (reading 'isActive') in Extras.vue",
        text: expect.stringContaining('src/components/Extras.vue'),
      }),
    )
  })

  test('shows a slow API, as the page and as the server timed it', async () => {
    await page.goto(`${demo.shopUrl}/orders`)
    await page.getByRole('link', { name: 'Order 1043' }).waitFor()
    await page.goto('about:blank')
    async function slowMetrics() {
      const { named }: PerformanceSummary = await demo.receiver.get('/api/projects/default/performance')
      return named.filter(({ name, p50 }) => name.endsWith('/api/orders') && p50 > 1000).map(({ metric }) => metric)
    }
    await expect.poll(slowMetrics).toEqual(expect.arrayContaining(['request', 'server']))
  })

  test('a second run takes other ports, and Ctrl-C ends it and leaves nothing behind', async () => {
    const temporary = scratchFolder()
    const second = await startDemo('vue3', { TMPDIR: temporary })
    onTestFinished(async () => void (await second.stop()))
    expect(new Set([demo.shopUrl, demo.receiver.url, second.shopUrl, second.receiver.url]).size).toBe(4)
    expect((await fetch(second.shopUrl)).status).toBe(200)

    expect(await second.pressCtrlC()).toBe(0)
    expect(second.output()).toMatch(/Ctrl-C stops everything\.\n$/)
    expectNoProcessLeft(second)
    expect(readdirSync(temporary).filter((name) => name.startsWith('witness'))).toEqual([])
  })
})

test('a signal during the build ends the build too', async () => {
  const demo = spawnDemo('vue3')
  await demo.printed('Building the Vue 3 shop')
  expect(await demo.stop()).toBe(0)
  expectNoProcessLeft(demo)
})

test('a port that was asked for and is busy is named', async () => {
  const site = await serveSite(scratchFolder())
  onTestFinished(() => site.close())
  const { port } = new URL(site.url)
  const demo = spawnDemo('vue3', { WITNESS_PORT: port })
  expect(await demo.ended).toBe(1)
  expect(demo.output()).toContain(`Port ${port} on 127.0.0.1 is in use`)
})

test('an unknown demo is refused, with the choices', async () => {
  const demo = spawnDemo('vue4')
  expect(await demo.ended).toBe(1)
  expect(demo.output()).toBe('There is no demo called "vue4". Choose vue3 or vue2.\n')
})

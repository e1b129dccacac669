import { basename } from 'node:path'
import type { Browser, Page } from 'playwright-core'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { ADMIN_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'
import { startInbox } from '../support/inbox.ts'
import { placeOf, startDemo, type Demo } from './demo.ts'

let browser: Browser
beforeAll(async () => {
  browser = await launchChromium()
})
afterAll(() => browser.close())

describe.each(['vue3', 'vue2'])('a production build of the %s shop', (shop) => {
  let inbox: Awaited<ReturnType<typeof startInbox>>
  let demo: Demo
  let page: Page

  beforeAll(async () => {
    inbox = await startInbox()
    demo = await startDemo(shop, { ...inbox.env, WITNESS_PORT: '0', WITNESS_ADMIN_TOKEN: ADMIN_TOKEN })
  })
  afterAll(async () => {
    await demo?.stop()
    await inbox.close()
  })
  beforeEach(async () => {
    page = await browser.newPage()
    await page.goto(demo.shopUrl)
  })
  afterEach(() => page.close())

  const follow = (name: string) => page.getByRole('link', { name }).first().click()
  const press = (name: string) => page.getByRole('button', { name }).click()

  const mailAbout = (text: string) =>
    vi.waitUntil(() => inbox.mails.find(({ subject }) => subject!.includes(text)), { timeout: 10_000 })

  test('mails a method’s error with its source line and all that led to it', async () => {
    await press('Add for €16')
    await follow('Cart')
    await press('Apply coupon')

    const mail = await mailAbout('Cart.vue')
    const place = placeOf(shop, 'src/views/Cart.vue', 'coupon.percent')
    expect(mail.recipients).toEqual(['team@shop.example'])
    expect(mail.subject).toBe('[production] coupon is undefined in Cart.vue')
    await page.setContent(mail.html as string)
    for (const body of [mail.text!, await page.innerText('body')]) {
      const facts = [
        place,
        "reading 'percent'",
        'applyCoupon',
        'COUPONS.find(',
        `${demo.shopUrl}/cart`,
        '1.4.0',
        'Chrom',
        'Demo customer',
      ]
      for (const fact of facts) expect(body).toContain(fact)
      expect(body).toMatch(/Component.*App ›.* Cart/)
      expect(body).toMatch(/Add for €16.*\/cart.*Apply coupon/s)
    }
    expect(mail.text).toMatch(new RegExp(`> +${place.split(':')[1]} .*coupon\\.percent / 100`))
    await expect.poll(demo.output).toContain(`at ${place} in applyCoupon`)
  })

  test('counts a repeat in the same issue', async () => {
    await follow('Cart')
    await press('Apply coupon')
    await expect.poll(demo.output).toContain('Seen 2 times')
    expect(await demo.receiver.issues({ status: 'open' })).toMatchObject([{ count: 2 }])
  })

  test.each([
    ['a template', 'Template', () => press('Show receipt'), 'src/components/Receipt.vue', 'order.delivery'],
    ['an async method', 'Async', () => press('Track parcel'), 'src/views/Order.vue', 'scans[0]'],
    [
      'a route guard',
      'Route guard',
      () => follow('Coffee club'),
      `src/router.${shop === 'vue3' ? 'ts' : 'js'}`,
      'customer.membership',
    ],
  ])('mails the line of an error in %s', async (_kind, tourLink, trigger, file, code) => {
    await follow(tourLink)
    await trigger()
    const { text } = await mailAbout(basename(file))
    expect(text).toContain(placeOf(shop, file, code))
    expect(text).toContain(code)
  })

  test('mails a failed request once, with the server’s line and the user’s clicks', async () => {
    await follow('Cart')
    await press('Pay now')
    const { text } = await mailAbout('postage.ts')
    const facts = [
      placeOf('server', 'src/postage.ts', 'zone.price'),
      'POST',
      '/api/checkout/',
      'Node.js',
      'Demo customer',
      'Pay now',
    ]
    for (const fact of facts) expect(text).toContain(fact)
    expect(text).toMatch(/IN THE PAGE\n.*POST \/api\/checkout/)
  })

  test('has counted its visits, and those that failed', async () => {
    const [{ health, state }] = (await demo.receiver.get('/api/projects/default/releases?name=1.4.0')).releases
    expect(state).toBe('live')
    expect(health.failedVisits).toBeGreaterThan(0)
    expect(health.visits).toBeGreaterThanOrEqual(health.failedVisits)
  })

  test('has sent one mail for each fault, and no other', async () => {
    expect(await demo.receiver.issues({ status: 'open' })).toHaveLength(6)
    await expect.poll(async () => (await demo.receiver.get('/api/alerts?state=waiting')).alerts).toEqual([])
    expect(inbox.mails).toHaveLength(5)
  })

  test('publishes no source map', async () => {
    const script = await page.evaluate(() => [...document.scripts].at(-1)!.src)
    const response = await fetch(script)
    expect(response.status).toBe(200)
    expect(await response.text()).not.toContain('sourceMappingURL=')
    expect((await fetch(`${script}.map`)).status).toBe(404)
  })
})

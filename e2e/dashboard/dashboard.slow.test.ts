import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test } from 'vitest'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { ADMIN_TOKEN } from '../support/api.ts'
import { startReceiver } from '../support/receiver.ts'
import { NGINX, startNginx } from './nginx.ts'
import { buildShop } from './shop.ts'
import { button, expectAccessible, expectTitles, titlesOn, useBrowser } from './support.ts'

const MAX_FIRST_LOAD_BYTES = 150_000
const MARKUP = '<img src=x onerror=alert(1)>'

const openPage = useBrowser()
const heading = (page, name) => page.getByRole('heading', { name })

async function signIn(page, token = ADMIN_TOKEN) {
  await page.getByLabel('Admin token').fill(token)
  await page.keyboard.press('Enter')
}

describe('signing in', () => {
  test("a mail's link leads through signing in to its issue, within the first load's allowance", async () => {
    const receiver = await testReceiver({ projects: { shop: {} } })
    await receiver.send({ message: 'in another project' })
    await receiver.send({ message: 'no total' }, 'shop')
    const page = await openPage(receiver.url, { signedIn: false, path: '#/issues/2' })
    await signIn(page, 'wrong')
    await page.getByText('That is not the admin token.').waitFor()
    await expectAccessible(page)
    await signIn(page)
    await heading(page, 'no total').waitFor()

    const loaded = await page.evaluate('performance.getEntriesByType("resource").map(({ name }) => name)')
    const files = [receiver.url, ...new Set(loaded.filter((url) => url.includes('/assets/')))]
    const sizes = await Promise.all(files.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length))
    expect(files.join()).toContain('IssuePage')
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(MAX_FIRST_LOAD_BYTES)

    await page.getByRole('main').getByRole('link', { name: 'Issues' }).click()
    await expectTitles(page, ['no total'])
    await button(page, 'Sign out').click()
    await page.getByLabel('Admin token').waitFor()
    for (const path of ['/alerts', '/issues/1']) {
      await page.goto(`${receiver.url}/#${path}`)
      await expect.poll(() => page.url()).toContain(`#/sign-in?next=${path}`)
    }
  })

  test('a one-time link opens an empty project on its set-up guide, and a test error fills it', async () => {
    const receiver = await testReceiver({ projects: { default: { origins: ['https://shop.example'] } } })
    const path = new URL((await (await receiver.request('POST', '/api/sign-in-links')).json()).url).hash
    const page = await openPage(receiver.url, { signedIn: false, path })
    await heading(page, 'Connect your app').waitFor()
    expect(page.url()).toBe(`${receiver.url}/#/issues`)
    await expectAccessible(page)
    for (const [name, empty] of [
      ['Releases', 'No releases yet'],
      ['Alerts', 'No alerts yet'],
      ['Issues', 'Connect your app'],
    ]) {
      await page.getByRole('link', { name }).click()
      await heading(page, empty).waitFor()
    }
    await button(page, 'Send a test error').click()
    await expectTitles(page, ['TestError: Sent from the dashboard'])

    const second = await openPage(receiver.url, { signedIn: false, path })
    await second.getByText('This link has been used').waitFor()
  })

  test('the page carries a strict policy, and only its own files are served', async () => {
    const { url } = await testReceiver()
    const policy = (await fetch(url)).headers.get('content-security-policy')
    expect(policy).toMatch(/default-src 'none'; script-src 'self';.*frame-ancestors 'none'/)
    expect(policy).not.toContain('unsafe')
    for (const name of ['..%2Findex.html', 'none.js']) expect((await fetch(`${url}/assets/${name}`)).status).toBe(404)
  })
})

describe('the list', () => {
  async function threeIssues() {
    const receiver = await testReceiver()
    await receiver.send({ message: 'cart', count: 9, release: 'r1', user: { id: 7 } })
    await receiver.send({ message: 'pay', count: 5, release: 'r2', level: 'warning' })
    await receiver.send({ message: 'ship', environment: 'uat', level: 'fatal' })
    const page = await openPage(receiver.url)
    await expectTitles(page, ['ship', 'pay', 'cart'])
    return { receiver, page }
  }

  test('search, sort and filters live in the URL', async () => {
    const { page } = await threeIssues()
    await page.getByLabel('Sort by').selectOption('count')
    await expectTitles(page, ['cart', 'pay', 'ship'])
    await page.getByLabel('Environment').selectOption('production')
    await expectTitles(page, ['cart', 'pay'])
    await page.getByLabel('Level').selectOption('warning')
    await page.getByLabel('Release', { exact: true }).selectOption('r2')
    await page.getByLabel('Search').fill('PAY')
    await page.waitForURL(/sort=count&environment=production&level=warning&release=r2&search=PAY$/)
    await page.reload()
    await expectTitles(page, ['pay'])
    await page.getByLabel('User').fill('7')
    await page.getByRole('link', { name: 'Clear the filters' }).click()
    await expectTitles(page, ['pay', 'cart'])
  })

  test('issues are resolved, ignored and reopened, many at once or by keyboard, and that can be undone', async () => {
    const { page, receiver } = await threeIssues()
    await page.getByLabel('Select issue 3').click()
    await page.getByLabel('Select issue 1').click({ modifiers: ['Shift'] })
    await expectAccessible(page)
    await button(page, 'Resolve').click()
    await heading(page, 'No open issues').waitFor()
    await button(page, 'Undo').click()
    await expectTitles(page, ['ship', 'pay', 'cart'])

    for (const key of 'jji') await page.keyboard.press(key)
    await expectTitles(page, ['ship', 'cart'])
    await button(page, 'Ignored 1').click()
    await expectTitles(page, ['pay'])
    await page.getByLabel('Select all').click()
    await button(page, 'Reopen').click()
    await heading(page, 'No ignored issues').waitFor()
    expect(await receiver.issues({ status: 'open' })).toHaveLength(3)
  })

  test('new reports appear live, and never move a row under the pointer', async () => {
    const { page, receiver } = await threeIssues()
    await receiver.send({ message: 'stock' })
    await expectTitles(page, ['stock', 'ship', 'pay', 'cart'])

    const cart = page.getByRole('listitem').filter({ hasText: 'cart' })
    await cart.hover()
    const place = await cart.boundingBox()
    await receiver.send([{ message: 'cart', count: 100 }, { message: 'coupon' }])
    await cart.getByText('109').first().waitFor({ state: 'attached' })
    await button(page, '1 more issue: coupon').waitFor()
    expect(await cart.boundingBox()).toEqual(place)
    await button(page, '1 more issue: coupon').click()
    await expectTitles(page, ['coupon', 'stock', 'ship', 'pay', 'cart'])
  })

  test('a long list goes on past its first page, and those rows stay live', async () => {
    const receiver = await testReceiver()
    await receiver.send(Array.from({ length: 52 }, (_, n) => ({ message: 'slow', level: 'info', fingerprint: n })))
    const page = await openPage(receiver.url)
    await button(page, 'Show more').click()
    await expect.poll(() => titlesOn(page)).toHaveLength(52)
    await receiver.request('PATCH', '/api/issues', { ids: [1], status: 'resolved' })
    await page.getByRole('listitem').last().getByText('resolved').waitFor()
    expect(await button(page, 'Show more').count()).toBe(0)
  })

  test.skipIf(!NGINX)(
    'the built receiver works under a prefix behind nginx, and the feed outlives a restart',
    async () => {
      let receiver = await startReceiver()
      onTestFinished(async () => void (await receiver.stop()))
      const url = await startNginx(receiver.url)
      const page = await openPage(url, { signedIn: false })
      await signIn(page)
      for (const answer of ['Vue 3', 'No router', 'No store']) await button(page, answer).click()
      await page.getByText(`endpoint: '${url}',`).first().waitFor()
      expect(await page.context().cookies()).toMatchObject([{ path: '/errors/api', httpOnly: true }])
      await page.getByText('Live', { exact: true }).waitFor()
      // The outage begins before the page has learnt that the project is no longer empty.
      await page.route(`${url}/api/projects`, (route) => route.abort())
      await receiver.send({ message: 'before' })
      await expectTitles(page, ['before'])

      await receiver.stop()
      await page.getByText('Reconnecting').waitFor()
      await button(page, 'All').click()
      await heading(page, 'Could not load the issues').waitFor()
      receiver = await startReceiver({ port: receiver.port, dataDir: receiver.dataDir })
      await receiver.send({ message: 'after' })
      await page.mouse.move(0, 0)
      await expectTitles(page, ['after', 'before'])
    },
  )
})

describe('one issue', () => {
  test('it says why a frame is unmapped, and shows the source as soon as the map arrives', async () => {
    const sourceUrl = 'https://git.example/{release}/{file}#L{line}'
    const [receiver, shop] = await Promise.all([testReceiver({ projects: { default: { sourceUrl } } }), buildShop()])
    await receiver.send({
      name: 'TypeError',
      message: 'no total',
      stack: shop.stack,
      release: 'r1',
      location: 'https://shop.example/cart',
      component: { name: 'Cart', ancestors: ['App'], props: { currency: 'EUR' } },
      causes: [{ name: 'SyntaxError', message: 'bad JSON' }],
      breadcrumbs: ['route', 'click', 'request', 'console'].map((type) => ({
        type,
        message: `a ${type}`,
        data: { status: 503 },
      })),
    })
    const page = await openPage(receiver.url, { path: '#/releases' })
    await page.getByRole('list', { name: 'Scripts with no map' }).getByText('https://shop.example/cart.js').waitFor()
    await page.getByRole('link', { name: 'TypeError: no total' }).waitFor()
    await expectAccessible(page)
    await page.getByRole('link', { name: 'TypeError: no total' }).click()
    await page.getByText(/Unmapped: .*cart\.js/).waitFor()

    await shop.upload(receiver.url, 'r1')
    expect(await page.locator('[aria-current=location]').textContent()).toBe('  return cart.total.toFixed(2)')
    expect(await page.getByRole('link', { name: 'Repository' }).getAttribute('href')).toBe(
      'https://git.example/r1/src/Cart.vue#L3',
    )
    expect(await page.getByRole('main').textContent()).toMatch(
      /Caused by.*bad JSON.*a route.*a click.*a request.*a console.*App.*Cart.*currency: "EUR".*Release.*r1100%/s,
    )
    await page.getByRole('img', { name: 'Reports in the last 24h' }).locator('canvas').waitFor()
    await expectAccessible(page)

    await button(page, 'Copy as Markdown').click()
    await expect.poll(() => page.evaluate('navigator.clipboard.readText()')).toContain('>    3 |   return cart.total')
    await button(page, 'Show raw stack').click()
    await page.getByText('at t (https://shop.example/cart.js').waitFor()
    await page.getByRole('link', { name: 'Releases' }).click()
    await page.getByRole('button', { name: /^1 map/ }).click()
    await page.getByRole('list', { name: 'Maps', exact: true }).getByText('cart.js').waitFor()

    await button(page, 'Delete release…').click()
    await expectAccessible(page)
    await page.keyboard.press('Enter')
    await button(page, 'Delete release…').click()
    await button(page, 'Delete').click()
    await page.getByText('The release is deleted.').waitFor()
    await expect.poll(() => page.getByRole('list', { name: 'Maps', exact: true }).count()).toBe(0)
    expect(await receiver.get('/api/projects/default/releases')).toMatchObject({ releases: [] })
  })

  test('its reports can be stepped through, and a new one does not replace the one being read', async () => {
    const receiver = await testReceiver()
    const sendFrom = (name) => receiver.send({ message: 'no total', user: { name } })
    for (const name of ['first', 'second']) await sendFrom(name)
    const page = await openPage(receiver.url, { path: '#/issues/1' })
    const user = (name) => page.getByRole('link', { name })
    await page.getByText('Report 2 of 2').waitFor()
    await sendFrom('third')
    await page.getByText('Report 2 of 3').waitFor()
    await user('second').waitFor()
    await page.keyboard.press('[')
    await user('first').waitFor()
    await button(page, 'Newest report').click()
    await user('third').waitFor()

    await page.goto(`${receiver.url}/#/issues/99`)
    await page.getByRole('alert').getByText('There is no issue 99').waitFor()
  })

  test("an app's text stays text on every page, in the mail's preview too, and a javascript: page is no link", async () => {
    const receiver = await testReceiver()
    await receiver.send({
      ...Object.fromEntries(['message', 'stack', 'environment', 'release'].map((field) => [field, MARKUP])),
      location: 'javascript:alert(1)',
      user: { name: MARKUP },
      component: { name: MARKUP, props: { [MARKUP]: MARKUP } },
      breadcrumbs: [{ type: 'constructor', message: MARKUP }],
      data: { long: 'x'.repeat(500) },
    })
    const page = await openPage(receiver.url)
    for (const path of ['issues', 'issues/1', 'releases', 'alerts']) {
      await page.goto(`${receiver.url}/#/${path}`)
      await heading(page, path === 'issues/1' ? 'Context' : path)
        .first()
        .waitFor()
      await page.getByRole('main').getByText(MARKUP).locator('visible=true').first().waitFor()
      expect(await page.locator('main img, a[href^=javascript]').count()).toBe(0)
    }
    const mail = page.frameLocator('iframe[sandbox]:not([sandbox*=scripts])')
    await mail.getByText(MARKUP).locator('visible=true').first().waitFor()
    expect(await mail.locator('img').count()).toBe(0)
    await page.getByRole('list', { name: 'Alerts' }).getByText('sent').waitFor()
    await page.getByRole('list', { name: 'Channels' }).getByText('up', { exact: true }).waitFor()
    await expectAccessible(page)
  })
})

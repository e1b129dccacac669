import { expect, test } from 'vitest'
import { timingReceiver, timings } from '../../receiver/test/performance/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { buildShop } from './shop.ts'
import { button, expectAccessible, useBrowser } from './support.ts'

const openPage = useBrowser()
const many = (length, make) => Array.from({ length }, (_, index) => make(index))
const fields = (count, value) => Object.fromEntries(many(count, (index) => [`field${index}`, value]))
const heightOf = (page) => page.evaluate('document.documentElement.scrollHeight')
const PAY = {
  type: 'click',
  message: 'button.px-4.rounded <b>Pay</b>',
  data: { element: 'button', classes: ['px-4', 'rounded'], text: '<b>Pay</b>', x: 412, y: 96 },
}

test('the finding, the line, the cause and the steps come first, and props are open down to the missing value', async () => {
  const [receiver, shop] = await Promise.all([testReceiver(), buildShop()])
  await shop.upload(receiver.url, 'r1')
  const chatter = many(40, (index) => ({ type: 'console', message: `line ${index}` }))
  await receiver.send({
    name: 'TypeError',
    message: "Cannot read properties of undefined (reading 'toFixed')",
    stack: shop.stack,
    release: 'r1',
    user: { id: '7' },
    causes: [{ name: 'SyntaxError', message: 'bad JSON', stack: shop.stack }],
    breadcrumbs: [{ type: 'route', message: '/cart' }, PAY, ...chatter],
    component: { name: 'Cart', props: { ...fields(20, 1), cart: { lines: [{ name: 'Kenya' }] } } },
  })
  const page = await openPage(receiver.url, { path: '#/issues/1' })
  const click = page.getByText('Clicked the button “<b>Pay</b>”')
  const parts = [
    page.getByRole('heading', { name: 'cart.total is undefined' }),
    page.locator('[aria-current=location]').first(),
    page.getByRole('button', { name: 'SyntaxError: bad JSON' }),
    page.getByText('Went to /cart'),
    click,
    page.getByRole('heading', { name: 'Component' }),
  ]
  const bottoms = () => Promise.all(parts.map((part) => part.boundingBox().then(({ y, height }) => y + height)))
  await page.setViewportSize({ width: 1280, height: 800 })
  expect(Math.max(...(await bottoms()).slice(0, -1))).toBeLessThan(800)
  await page.setViewportSize({ width: 360, height: 800 })
  const onPhone = await bottoms()
  expect(onPhone).toEqual(onPhone.toSorted((a, b) => a - b))

  expect(await page.getByRole('main').innerText()).toContain('total: missing')
  expect(await page.getByRole('main').innerText()).not.toMatch(/412|px-4|Kenya|field19/)
  for (const fold of [page.locator('summary', { has: click }), button(page, 'lines: [ 1 item ]')])
    await fold.press('Enter')
  await page.keyboard.press('Tab')
  await page.keyboard.press('Space')
  await button(page, 'Show 12 more fields').press('Enter')
  expect(await page.getByRole('main').innerText()).toMatch(/px-4.*x: 412.*field19.*name: "Kenya"/s)
  await expectAccessible(page)

  await page.getByRole('link', { name: 'id 7' }).click()
  await page.getByText('Before it: Went to /cart → Clicked the button “<b>Pay</b>”').waitFor()
})

test('a report with too much of everything makes a short page', async () => {
  const receiver = await testReceiver()
  const long = 'word '.repeat(800)
  const code = { firstLine: 1, lines: many(21, () => 'pay()') }
  const calls = many(50, (index) => ({ file: `app/f${index}.py`, line: 11, inApp: true, code }))
  await receiver.send({
    message: 'line\n'.repeat(800),
    calls,
    causes: many(10, () => ({ name: 'Error', message: long, calls })),
    location: `https://shop.example/?q=${'x'.repeat(1900)}`,
    route: { fullPath: '/', query: fields(100, 'x') },
    component: { name: 'Cart', ancestors: many(30, () => 'Box'.repeat(60)), props: fields(30, long) },
    tags: fields(150, 'x'),
    data: { pinia: { cart: { rows: many(30, () => fields(20, 1)) } }, ...fields(30, long) },
    breadcrumbs: many(100, (index) => ({ type: ['click', 'request', 'console'][index % 3], message: long })),
  })
  const page = await openPage(receiver.url, { path: '#/issues/1' })
  await page.getByRole('heading', { name: 'Tags' }).waitFor()
  await expectAccessible(page)
  expect(await heightOf(page)).toBeLessThan(2200)
  await button(page, 'Show 49 more frames').click()
  await page.getByText('app/f49.py:11').waitFor()
  await button(page, 'Show 7 more causes').click()
  await expect.poll(() => page.getByRole('button', { name: 'Error: word' }).count()).toBe(10)
})

test('the slowest route is first, however few views it has', async () => {
  const receiver = await timingReceiver({}, { now: Date.now() })
  const busy = many(10, (index) => `/busy-${'abcdefghij'[index]}`)
  await receiver.measure({
    views: [...busy, ...busy, '/limit', '/slow', '/unmeasured'],
    timings: [
      ...busy.flatMap((route) => timings('lcp', [900], { route })),
      ...timings('lcp', [2500], { route: '/limit' }),
      ...timings('lcp', [9000], { route: '/slow' }),
    ],
  })
  const page = await openPage(receiver.url, { path: '#/performance' })
  const routes = page.getByRole('table', { name: 'Routes' })
  await routes.waitFor()
  expect((await routes.getByRole('rowheader').allInnerTexts()).slice(0, 3)).toEqual(['/slow', '/limit', '/busy-a'])
  expect(await routes.getByRole('row', { name: '/limit' }).getByRole('img', { name: 'good' }).count()).toBe(3)
  await expectAccessible(page)
})

import { expect, test } from 'vitest'
import { HOUR } from '../../receiver/src/time/units.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { buildShop } from './shop.ts'
import { button, expectAccessible, useBrowser } from './support.ts'
import { fail, visit } from './traffic.ts'

const openPage = useBrowser()
const row = (page, name) =>
  page.getByRole('list', { name: 'Releases' }).getByRole('button', { name: new RegExp(`^${name}`) })
const answer = (page) => page.getByRole('region', { name: 'The live release' })
const expectText = (locator) => expect.poll(async () => (await locator.innerText()).replace(/\s+/g, ' '))

test('a bad deploy, its rollback and its fix show as they happen, in open rows too', async () => {
  const receiver = await testReceiver()
  await visit(receiver, '1.0.0', 200)
  await fail(receiver, '1.0.0', 'old fault', 4)
  const page = await openPage(receiver.url, { path: '#/releases' })
  await expectText(answer(page)).toContain('1.0.0 is live in production 2% of 200 visits failed. There are no earlier')

  await visit(receiver, '1.1.0', 100)
  await fail(receiver, '1.1.0', 'old fault', 5)
  await fail(receiver, '1.1.0', 'no total', 25)
  await expectText(answer(page)).toContain('Worse than 1.0.0: 30% of 100 visits failed, against 2% of 200.')
  await expectText(row(page, '1.1.0')).toMatch(/live Worse 30% of 100 .* against 2% in 1.0.0 .*1 new 1 continuing/)
  if ((await row(page, '1.1.0').getAttribute('aria-expanded')) === 'false') await row(page, '1.1.0').click()
  await expectText(page.getByRole('list', { name: 'Continuing issues' })).toMatch(
    /old fault.* 5 visits 4 visits in 1.0.0/,
  )
  await fail(receiver, '1.1.0', 'no total', 2)
  await expectText(page.getByRole('list', { name: 'New issues' }).first()).toMatch(/no total.* 27 visits none in 1.0.0/)
  await page.getByRole('img', { name: 'Visits by release in the last 24h' }).locator('canvas').waitFor()
  await expectAccessible(page)

  await visit(receiver, '1.0.0', 20)
  await expectText(answer(page)).toMatch(/1.0.0 is live.*1.1.0 was rolled back/)
  await expectText(row(page, '1.1.0')).toContain('rolled back Worse')

  await receiver.request('PATCH', '/api/issues', { ids: [1], status: 'resolved', fixedInNext: 'auto' })
  await visit(receiver, '1.2.0', 300)
  await row(page, '1.2.0').click()
  await expectText(page.getByRole('list', { name: 'Gone issues' })).toMatch(
    /old fault.*The fix holds. None in 300 visits/,
  )
  await expectAccessible(page)
})

test("a worse release's alert is named in the list of alerts", async () => {
  const clock = { now: Date.now() - 2 * HOUR }
  const receiver = await testReceiver({}, () => clock.now)
  await visit(receiver, '1.0.0', 100)
  await fail(receiver, '1.0.0', 'no total')
  clock.now += 2 * HOUR
  await visit(receiver, '1.1.0', 50)
  await fail(receiver, '1.1.0', 'no total', 15)
  const page = await openPage(receiver.url, { path: '#/alerts' })
  await page.getByRole('list', { name: 'Alerts' }).getByText('Worse release').waitFor()
})

test('a stream of visits is followed at a bounded rate', async () => {
  const receiver = await testReceiver()
  const page = await openPage(receiver.url, { path: '#/releases' })
  await page.getByText('No releases yet').waitFor()
  let reads = 0
  page.on('request', (request) => request.url().includes('/releases?') && reads++)
  const began = Date.now()
  let sent = 0
  for (; Date.now() < began + 4000; sent++) await visit(receiver, '1.0.0', 1)
  await expectText(row(page, '1.0.0')).toContain(`of ${sent.toLocaleString('en')} visits`)
  expect(reads).toBeLessThanOrEqual(2 + (Date.now() - began) / 2000)
})

test("production comes first, and a mail's link opens its release however old it is", async () => {
  const receiver = await testReceiver()
  await visit(receiver, '1.0.0', 1, { environment: 'beta' })
  const [{ id }] = (await receiver.get('/api/projects/default/releases')).releases
  await visit(receiver, '2.0.0', 1, { environment: 'beta' })
  await visit(receiver, '3.0.0', 1)
  for (let preview = 0; preview < 100; preview++) await visit(receiver, `0.0.${preview}`, 1, { environment: 'beta' })
  const page = await openPage(receiver.url, { path: '#/releases' })
  await expectText(answer(page)).toContain('3.0.0 is live in production')
  await page.getByLabel('Environment').selectOption('beta')
  await expectText(answer(page)).toContain('2.0.0 is live in beta')
  await expectText(row(page, '0.0.99')).toContain('partial')

  await page.goto(`${receiver.url}/#/releases?project=default&environment=beta&release=${id}`)
  await expect.poll(() => row(page, '1.0.0').getAttribute('aria-expanded')).toBe('true')
  expect((await row(page, '1.0.0').boundingBox()).y).toBeLessThan(page.viewportSize().height)
  await page.goto(`${receiver.url}/#/releases?release=99999`)
  await page.getByRole('alert').getByText('no longer listed').waitFor()
})

test('with no visits or no names there is no verdict, and the page says why', async () => {
  const receiver = await testReceiver()
  await receiver.send({ message: 'no total' })
  const page = await openPage(receiver.url, { path: '#/releases' })
  await expectText(answer(page)).toMatch(/Nothing from production names a release.*use a build plugin/)
  await expectAccessible(page)
  await receiver.send({ message: 'no total', release: 'r1' })
  await expectText(answer(page)).toMatch(/r1 is live in production No visits are counted.*captures.visit/)
  expect(await page.getByRole('main').innerText()).not.toContain('%')
})

test('an upload alone is only a build, and deleting says which maps go', async () => {
  const [receiver, shop] = await Promise.all([testReceiver(), buildShop()])
  await shop.upload(receiver.url, 'r1', [])
  await visit(receiver, 'r1', 1, { environment: 'uat' })
  const page = await openPage(receiver.url, { path: '#/releases?environment=production' })
  await expectText(answer(page)).toContain('No release is live in production')
  await expectText(row(page, 'r1')).toContain('only a build')
  const dialog = page.getByRole('dialog')
  async function askToDelete() {
    await row(page, 'r1').click()
    await button(page, 'Delete release…').click()
  }

  await askToDelete()
  await expectText(dialog).toMatch(/deletes 1 map for good.*also serve uat/)
  await expectAccessible(page)
  await button(page, 'Cancel').click()
  await visit(receiver, 'r1', 1)
  await expectText(answer(page)).toContain('r1 is live in production')
  await askToDelete()
  await expectText(dialog).toMatch(/deletes no maps. It keeps 1 map for uat. This release is live/)
  await button(page, 'Delete').click()
  await expectText(row(page, 'r1')).toContain('only a build')
  expect(await receiver.get('/api/projects/default/releases')).toMatchObject({
    releases: [{ environment: 'uat', fileCount: 1 }],
  })
})

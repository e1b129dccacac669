import { expect, test } from 'vitest'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { button, expectAccessible, titlesOn, useBrowser } from './support.ts'
import { fail, visit } from './traffic.ts'

const openPage = useBrowser()
const expectFix = (page) => expect.poll(() => page.getByRole('group', { name: 'The fix' }).innerText())
const history = (page) => page.getByRole('list', { name: 'History' })

async function faultyShop() {
  const receiver = await testReceiver()
  await visit(receiver, '1.0.0', 50)
  await fail(receiver, '1.0.0', 'no total', 10)
  return receiver
}

test('"Resolve" waits for the next release, shows the proof as it grows, and names the release of a return', async () => {
  const receiver = await faultyShop()
  const page = await openPage(receiver.url, { path: '#/issues/1' })
  await button(page, 'Resolve').click()
  await page.getByText('Resolved in the release after 1.0.0.').waitFor()
  await history(page).getByText('resolved it in the release after 1.0.0').waitFor()
  await fail(receiver, '1.0.0', 'no total')
  expect(await receiver.get('/api/issues/1')).toMatchObject({ status: 'resolved' })
  await expectFix(page).toContain('Waiting for the fix to go live')
  await expectAccessible(page)

  await visit(receiver, '1.0.1', 2)
  await expectFix(page).toMatch(/Too few visits to tell.*which is 1.0.1/s)
  await visit(receiver, '1.0.1', 48)
  await expectFix(page).toContain('The fix holds. None in 50 visits to /cart, where 11 were expected.')
  await expectAccessible(page)

  await fail(receiver, '1.0.1', 'no total')
  await history(page).getByText('It returned in 1.0.1').waitFor()
  await page.keyboard.press('e')
  await page.getByText('Resolved in the release after 1.0.1.').waitFor()
  await visit(receiver, '1.0.2', 30)
  await visit(receiver, '1.0.1', 30)
  await fail(receiver, '1.0.1', 'no total')
  await history(page).getByText('It returned with the rollback to 1.0.1').waitFor()
})

test('the list resolves in the same way, says which release, and undoes it', async () => {
  const receiver = await faultyShop()
  await fail(receiver, '1.0.0', 'no coupon')
  const page = await openPage(receiver.url)
  async function resolveAll(toast) {
    await page.getByLabel('Select all').click()
    await button(page, 'Resolve').click()
    await page.getByText(toast).waitFor()
  }

  await resolveAll('Resolved 2 issues in the release after 1.0.0.')
  await button(page, 'Undo').click()
  await expect.poll(() => titlesOn(page)).toHaveLength(2)
  await expect.poll(() => receiver.issues({ status: 'open' })).toHaveLength(2)
  await fail(receiver, '1.0.1', 'no coupon')
  await resolveAll('Resolved 2 issues. Each one’s page names its release.')
  expect(await receiver.get('/api/issues/1')).toMatchObject({ fixedAfter: '1.0.0', fix: { release: '1.0.1' } })
  expect(await receiver.get('/api/issues/2')).toMatchObject({ fixedAfter: '1.0.1', fix: null })
})

test('the fix can be in the live release, in a named one, or in the next', async () => {
  const receiver = await faultyShop()
  const page = await openPage(receiver.url, { path: '#/issues/1' })
  const dialog = page.getByRole('dialog')
  async function choose(option) {
    await button(page, 'Fixed in…').click()
    await dialog.getByLabel(option).check()
  }

  await choose('Already in the live release, 1.0.0')
  await expectAccessible(page)
  await button(dialog, 'Resolve').click()
  await page.getByText('Resolved in 1.0.0.').waitFor()
  await expectFix(page).toContain('in 1.0.0. A report from that release')
  await choose('Another release')
  await dialog.getByLabel('Release', { exact: true }).fill('2.0.0')
  await button(dialog, 'Save').click()
  await expectFix(page).toContain('in 2.0.0.')
  await choose('The next release, after 1.0.0')
  await button(dialog, 'Save').click()
  await expectFix(page).toContain('in the release after 1.0.0.')
})

test('where no release has a name, the next one is not offered, and any report reopens the issue', async () => {
  const receiver = await faultyShop()
  await receiver.send({ message: 'no total', environment: 'uat' })
  const page = await openPage(receiver.url, { path: '#/issues/2' })
  await button(page, 'Fixed in…').click()
  await page.getByRole('dialog').getByText('nothing from uat names a release').waitFor()
  expect(await page.getByRole('radio').count()).toBe(0)
  await button(page, 'Cancel').click()

  await button(page, 'Resolve').click()
  await expectFix(page).toContain('Any new report reopens it.')
  await receiver.send({ message: 'no total', environment: 'uat' })
  await history(page).getByText('It returned').waitFor()
})

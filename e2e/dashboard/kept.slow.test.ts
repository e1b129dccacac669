import { expect, test } from 'vitest'
import { fault, sendMany } from '../../receiver/test/alerts/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { ADMIN_TOKEN } from '../support/api.ts'
import { join } from '../support/members.ts'
import { button, expectTitles, titlesOn, useBrowser } from './support.ts'

const openPage = useBrowser()

/** Each leaves the page, and comes back to it. */
const WAYS_BACK = [
  async (page) => {
    await page.getByRole('link', { name: 'Releases' }).dispatchEvent('click')
    await page.getByRole('heading', { name: 'Releases', exact: true }).waitFor()
    await page.goBack()
  },
  (page) => page.reload(),
  async (page) => {
    await page.request.delete(new URL('/api/session', page.url()).href, { headers: { 'x-requested-with': 'test' } })
    await page.getByLabel('Admin token').fill(ADMIN_TOKEN)
    await page.keyboard.press('Enter')
  },
]

test("drafts of a note and of an invitation survive Back, a reload and the session's end, in their own tab alone", async () => {
  const receiver = await testReceiver()
  await receiver.send(fault('one'))
  const page = await openPage(receiver.url, { path: '#/settings/members' })
  await button(page, 'Invite a member').click()
  for (const [path, label, text] of [
    ['/settings/members', 'Email', 'ada@shop.example'],
    ['/issues/1', 'Note', 'Ask the bank'],
  ]) {
    await page.goto(`${receiver.url}/#${path}`)
    const field = page.getByRole('main').getByRole('textbox', { name: label })
    await field.fill(text)
    for (const comeBack of WAYS_BACK) {
      await comeBack(page)
      await page.getByText('Live', { exact: true }).waitFor()
      expect(await field.inputValue()).toBe(text)
    }
  }
  const other = await openPage(receiver.url, { path: '#/issues/1' })
  expect(await other.getByLabel('Note').inputValue()).toBe('')

  const [name, value] = (await join(receiver, { name: 'Eve', isAdmin: true })).cookie.split('=')
  await page.context().clearCookies()
  await page.context().addCookies([{ name, value, url: receiver.url }])
  await page.reload()
  expect(await page.getByLabel('Note').inputValue()).toBe('')
})

test('the filters and the place in a long list survive them too, among issues and alerts', async () => {
  const receiver = await testReceiver({ alertsPerHour: 100, channels: { quiet: { send() {} } } })
  await sendMany(receiver, 70, (n) => fault(`fault ${n}.`))
  await expect.poll(() => receiver.get('/api/alerts?state=waiting')).toMatchObject({ alerts: [] })
  const page = await openPage(receiver.url)
  const row = page.getByRole('link', { name: 'fault 3.' })
  for (const path of ['/alerts?state=sent', '/issues?level=error']) {
    await page.goto(`${receiver.url}/#${path}`)
    await button(page, 'Show more').click()
    await row.scrollIntoViewIfNeeded()
    const top = await page.evaluate('scrollY')
    expect(top).toBeGreaterThan(2000)
    for (const comeBack of WAYS_BACK) {
      await comeBack(page)
      await row.waitFor()
      await expect.poll(() => page.evaluate('scrollY')).toBe(top)
      expect(page.url()).toContain(path)
    }
  }

  await row.click()
  await page.getByRole('main').getByRole('link', { name: 'Issues' }).click()
  await expect.poll(() => page.evaluate('scrollY')).toBeGreaterThan(2000)
  expect(await titlesOn(page)).toHaveLength(70)
})

test("the chosen project is the next visit's, and a phone has room for every action on a selection", async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  for (const project of ['default', 'shop']) await receiver.send(fault(`in ${project}`), project)
  const page = await openPage(receiver.url)
  await page.getByLabel('Project').selectOption('shop')
  await expectTitles(page, ['in shop'])
  await page.goto(`${receiver.url}/healthz`)
  await page.goto(receiver.url)
  await expectTitles(page, ['in shop'])

  await page.setViewportSize({ width: 360, height: 640 })
  await page.getByLabel('Select all').check()
  const { x, y, width, height } = await button(page, 'Delete…').boundingBox()
  expect([x + width <= 360, y + height <= 640]).toEqual([true, true])
})

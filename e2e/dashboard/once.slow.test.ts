import { expect, test } from 'vitest'
import { fault } from '../../receiver/test/alerts/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { invite, join } from '../support/members.ts'
import { button, expectAccessible, expectTitles, loseNextAnswer, useBrowser, writesOf } from './support.ts'

const openPage = useBrowser()

async function shopAt(path, config = {}) {
  const receiver = await testReceiver(config)
  await receiver.send(['one', 'two', 'three'].map((name) => fault(name, { release: 'r1' })))
  const patch = (ids, change) => receiver.request('PATCH', '/api/issues', { ids, ...change })
  return { receiver, patch, page: await openPage(receiver.url, { path: `#${path}` }) }
}

/** The second click comes once the page has changed under the pointer. */
async function slowDoubleClick(page, control, changed) {
  await control.hover()
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount })
    await page.mouse.up({ clickCount })
    await changed.waitFor()
  }
}

test('a double click or a held key acts once, on an issue, in the list and among members', async () => {
  const { receiver, page } = await shopAt('/issues/1')
  await join(receiver, { name: 'Ada' })
  const writes = writesOf(page)
  await slowDoubleClick(page, button(page, 'Resolve'), button(page, 'Reopen'))

  await page.goto(`${receiver.url}/#/issues`)
  await page.getByRole('link', { name: 'three' }).focus()
  await page.keyboard.down('e')
  await expectTitles(page, ['two'])
  await page.keyboard.down('e')
  await page.keyboard.up('e')

  await page.getByRole('link', { name: 'Settings' }).click()
  await slowDoubleClick(page, button(page, 'Disable…'), button(page, 'Keep'))
  await slowDoubleClick(page, button(page, 'Reset password'), page.getByRole('textbox', { name: 'One-time link' }))
  expect(writes).toEqual(['PATCH /api/issues', 'PATCH /api/issues', 'POST /api/members/1/invitation'])
  expect(await receiver.issues({ status: 'open' })).toMatchObject([{ title: 'two' }])
})

test('Undo restores the release and the limit, unless another browser has decided since', async () => {
  const { receiver, patch, page } = await shopAt('/issues/1')
  await patch([1], { status: 'resolved', fixedInNext: true })
  await patch([2], { status: 'ignored', until: { count: 5 } })
  const read = () => Promise.all([1, 2].map((id) => receiver.get(`/api/issues/${id}`)))
  const before = await read()
  await button(page, 'Reopen').click()
  await button(page, 'Undo').click()
  await page.getByText('Waiting for the fix to go live').waitFor()

  await page.goto(`${receiver.url}/#/issues?status=ignored`)
  await page.getByRole('link', { name: 'two' }).focus()
  for (const key of 'io') await page.keyboard.press(key)
  await expectTitles(page, [])
  await button(page, 'Undo').click()
  await expectTitles(page, ['two'])
  expect(await read()).toEqual(before)

  await page.getByRole('link', { name: 'two' }).press('o')
  const other = await openPage(receiver.url, { path: '#/issues/2' })
  await button(other, 'Resolve').click()
  await button(other, 'Reopen').waitFor()
  await button(page, 'Undo').click()
  await page.getByText('Issue 2 has changed again since').waitFor()
  expect(await receiver.get('/api/issues/2')).toMatchObject({ status: 'resolved' })
})

test('a note and a deletion whose answers were lost can be tried again', async () => {
  const { receiver, page } = await shopAt('/issues/1')
  await page.getByLabel('Note').fill('Ask the bank')
  await loseNextAnswer(page)
  await button(page, 'Add the note').click()
  await page.getByText('The receiver did not answer').waitFor()
  await button(page, 'Add the note').click()
  await button(page, 'Add the note').waitFor({ state: 'detached' })
  expect((await receiver.get('/api/issues/1/history')).entries).toMatchObject([{ text: 'Ask the bank' }])

  await page.goto(`${receiver.url}/#/issues`)
  await page.getByRole('link', { name: 'two' }).press('d')
  await loseNextAnswer(page)
  await button(page, 'Delete').click()
  await page.getByText('The receiver did not answer').waitFor()
  await button(page, 'Delete').click()
  await page.getByText('Deleted issue #2.').waitFor()
})

test('a merge shows what typed ids are, keeps an open fault open, and is found by what went into it', async () => {
  const { receiver, patch, page } = await shopAt('/issues/1')
  await patch([1], { status: 'ignored' })
  await button(page, 'Merge…').click()
  const dialog = page.getByRole('dialog')
  await dialog.getByLabel('Their ids').fill('#2')
  await dialog.getByText('2 issues become #2, with all their reports. It stays open.').waitFor()
  await dialog.getByLabel('#1, ignored: one').check()
  await dialog.getByText('none of these faults will alert').waitFor()
  await expectAccessible(page)
  await dialog.getByLabel('#2, open: two').check()
  await button(dialog, 'Merge').click()
  await page.waitForURL(/issues\/2/)

  for (const search of ['%231', 'one']) {
    await page.goto(`${receiver.url}/#/issues?search=${search}`)
    await expectTitles(page, ['two'])
  }
})

test('a refusal is a plain sentence, and a return links to its report', async () => {
  const { receiver, patch, page } = await shopAt('/issues/1')
  await button(page, 'Ignore until…').click()
  await page.getByLabel('For a number of reports').check()
  await page.getByLabel('Further reports').fill('99999999999')
  await page.keyboard.press('Enter')
  await page.getByText('The number of reports must be at most 1,000,000,000.').waitFor()
  await button(page, 'Cancel').click()

  await patch([1], { status: 'resolved' })
  const [id] = await receiver.send(fault('one', { release: 'r2' }))
  await page.getByRole('listitem').filter({ hasText: 'It returned in r2' }).getByRole('link').click()
  await page.waitForURL(`**report=${id}*`)
})

test('a dead invitation says so, and a new link has the address that the browser uses', async () => {
  let now = Date.now() - 8 * 86_400_000
  const receiver = await testReceiver({}, () => now)
  await invite(receiver, { name: 'Ada' })
  now = Date.now()
  const outer = receiver.url.replace('127.0.0.1', 'localhost')
  const page = await openPage(outer, { path: '#/settings/members' })
  await page.getByText('invitation expired').waitFor()
  await button(page, 'New link').click()
  expect(await page.getByRole('textbox', { name: 'One-time link' }).inputValue()).toContain(
    `${outer}/#/invitation?code=`,
  )
  await page.getByText('link expires in 7 d').waitFor()
})

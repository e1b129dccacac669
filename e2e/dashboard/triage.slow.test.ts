import { expect, test } from 'vitest'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { join } from '../support/members.ts'
import { button, expectAccessible, expectTitles, useBrowser } from './support.ts'

const MARKUP = '<img src=x onerror=alert(1)>'
const trackerUrl = 'https://tracker.example/new?title={title}&body={body}'

const openPage = useBrowser()

async function team() {
  const receiver = await testReceiver({ projects: { default: { trackerUrl }, blog: {}, secret: {} } })
  const user = { id: '7', email: 'ada@customer.example' }
  for (const message of ['one', 'two', 'three'])
    await receiver.send({ message, user, tags: { plan: message === 'two' ? 'pro' : 'free', [MARKUP]: MARKUP } })
  for (const project of ['blog', 'secret']) await receiver.send({ message: `in ${project}` }, project)

  async function openAs(name, role, path) {
    const email = `${role}@shop.example`
    const { cookie } = await join(receiver, { name, email, roles: { default: role, blog: 'viewer' } })
    const page = await openPage(receiver.url, { signedIn: false, path: 'healthz' })
    const [key, value] = cookie.split('=')
    await page.context().addCookies([{ name: key, value, url: receiver.url }])
    await page.goto(`${receiver.url}/#${path}`)
    return page
  }
  return { receiver, openAs }
}

/** Opens a dialog by its key, and sends it once `fill` is done. */
async function answer(page, key, verb, fill = async (_dialog) => {}) {
  await page.keyboard.press(key)
  const dialog = page.getByRole('dialog')
  await dialog.waitFor()
  await fill(dialog)
  await expectAccessible(page)
  await button(dialog, verb).click()
  await dialog.waitFor({ state: 'detached' })
}

test('an editor assigns, filters, ignores, merges and deletes from the list, by keys', async () => {
  const { receiver, openAs } = await team()
  const page = await openAs('Eve', 'editor', '/issues?project=default')
  await expectTitles(page, ['three', 'two', 'one'])
  await page.keyboard.press('j')
  await answer(page, 'a', 'Assign', async () => {
    // The list's keys rest behind a dialog.
    await page.keyboard.press('e')
  })
  await page.getByTitle('Assigned to editor@shop.example').waitFor()
  await page.getByLabel('Assignee').selectOption('Assigned to me')
  await expectTitles(page, ['three'])
  await page.getByLabel('Assignee').selectOption('')
  await page.getByLabel('Tag').fill('plan:pro')
  await expectTitles(page, ['two'])
  await page.getByLabel('Tag').fill('')
  await expectTitles(page, ['three', 'two', 'one'])

  await page.getByRole('link', { name: 'three' }).focus()
  await answer(page, 'u', 'Ignore', async (dialog) => {
    await dialog.getByLabel('For a number of reports').check()
    await dialog.getByLabel('Further reports').fill('5')
  })
  await expectTitles(page, ['two', 'one'])
  expect(await receiver.get('/api/issues/3')).toMatchObject({ status: 'ignored', until: { count: 5 } })

  await page.getByLabel('Select all').check()
  await expectAccessible(page)
  await answer(page, 'm', 'Merge')
  await expectTitles(page, ['one'])
  await page.getByRole('link', { name: 'one' }).focus()
  await answer(page, 'd', 'Delete')
  await page.getByText('No open issues').waitFor()

  await page.getByLabel('Project').selectOption('All projects')
  await expectTitles(page, ['in blog'])
  expect(await page.getByRole('checkbox').count()).toBe(0)
})

test('on an issue, notes, names and tags stay text, a refusal is shown, and a user is erased', async () => {
  const { receiver, openAs } = await team()
  const page = await openAs(MARKUP, 'editor', '/issues/1')
  await page.getByText('First seen ·').waitFor()
  await page.keyboard.press('n')
  await page.keyboard.type(`die ${MARKUP}`)
  await page.keyboard.press('Control+Enter')
  const history = page.getByRole('list', { name: 'History' })
  await history.getByText(`die ${MARKUP}`).waitFor()
  await history.getByText(`${MARKUP} wrote`).waitFor()
  await page
    .getByRole('list', { name: `By ${MARKUP}` })
    .getByRole('link', { name: MARKUP })
    .waitFor()
  expect(await page.locator('main img').count()).toBe(0)
  expect(await page.getByRole('link', { name: 'Open a ticket' }).getAttribute('href')).toContain('/new?title=one&body=')
  await expectAccessible(page)

  await answer(page, 'm', 'Merge', async (dialog) => {
    await dialog.getByLabel('Their ids').fill('#5')
    await dialog.getByText('There is no issue #5').waitFor()
    await dialog.getByLabel('Their ids').fill('#2, 3')
    await dialog.getByText('3 issues become #1').waitFor()
  })
  await history.getByText('merged #3 into it: three').waitFor()

  await page.getByRole('link', { name: 'ada@customer.example' }).press('Enter')
  await button(page, 'Erase this user…').focus()
  await answer(page, 'Enter', 'Erase')
  await page.getByText('No such user').waitFor()
  await page.goBack()
  for (const name of ['Delete this note', 'Delete for good? this note']) await button(page, name).click()
  await history.getByText(`die ${MARKUP}`).waitFor({ state: 'detached' })
  expect(await receiver.issues()).toMatchObject([{ id: 1, status: 'open', count: 3, users: 0 }])

  await answer(page, 'd', 'Delete')
  await expect.poll(() => page.url()).toContain('#/issues?')
})

test('a viewer sees what was done, and is offered no change', async () => {
  const { receiver, openAs } = await team()
  await receiver.request('PATCH', '/api/issues', { ids: [1], status: 'resolved', assignee: 'ana@shop.example' })
  await receiver.request('POST', '/api/issues/1/notes', { text: 'fixed upstream' })
  const page = await openAs('Vic', 'viewer', '/issues/1')
  const writes = []
  page.on('request', (request) => request.method() === 'GET' || writes.push(request.url()))
  await page.getByText('fixed upstream').waitFor()
  await page.getByText('Assigned to ana@shop.example', { exact: true }).waitFor()
  expect(await page.getByRole('button', { name: /Reopen|Fixed|Save|Assign|Ignore|Merge|Delete|Erase/ }).count()).toBe(0)
  expect(await page.getByRole('textbox').count()).toBe(0)
  for (const key of 'oaumd') await page.keyboard.press(key)
  await expectAccessible(page)

  await page.getByRole('list', { name: 'By plan' }).getByRole('link', { name: 'free' }).click()
  await expectTitles(page, ['three', 'one'])
  for (const key of 'jxeiaumd') await page.keyboard.press(key)
  await expectAccessible(page)
  expect(await page.locator('dialog, [type=checkbox]').count()).toBe(0)
  expect(writes).toEqual([])
})

import { expect, test } from 'vitest'
import { seat } from '../../receiver/test/access/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { expectAccessible, useBrowser } from '../dashboard/support.ts'
import { invite, join, PASSWORD } from '../support/members.ts'

const MARKUP = '<img src=x onerror=alert(1)>'

const openPage = useBrowser()
const button = (within, name) => within.getByRole('button', { name, exact: true })
const link = (within, name) => within.getByRole('link', { name, exact: true })
const heading = (page, name) => page.getByRole('heading', { name, exact: true })
const rowOf = (page, text) => page.getByRole('listitem').filter({ hasText: text })

async function openAs({ url }, { cookie }, path: string) {
  const page = await openPage(url, { signedIn: false, path: 'healthz' })
  const [name, value] = cookie.split('=')
  await page.context().addCookies([{ name, value, url }])
  await page.goto(`${url}/${path}`)
  return page
}

test('an admin invites a member, who joins, gets another role while they look, and is put out when disabled', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  await receiver.send({ message: 'no total' }, 'shop')
  const admin = await openPage(receiver.url, { path: '#/settings/members' })
  await heading(admin, 'No members yet').waitFor()
  await button(admin, 'Invite a member').click()
  await admin.getByLabel('Email').fill('ana@shop.example')
  await expectAccessible(admin)
  await button(admin, 'Invite').click()
  const path = new URL(await admin.getByRole('textbox', { name: 'One-time link' }).inputValue()).hash

  const ana = await openPage(receiver.url, { signedIn: false, path })
  await ana.getByLabel('Your name').fill(MARKUP)
  await ana.getByLabel('New password').fill(PASSWORD)
  await expectAccessible(ana)
  await button(ana, 'Join').click()
  await heading(ana, 'You have no projects yet').waitFor()
  await (await openPage(receiver.url, { signedIn: false, path })).getByText('This link has been used').waitFor()

  await admin.reload()
  await button(rowOf(admin, MARKUP), 'Edit').click()
  await admin.getByLabel('Role in shop').selectOption('viewer')
  await button(admin, 'Save').click()
  await link(ana, 'no total').waitFor()

  expect(await admin.evaluate('document.activeElement.textContent.trim()')).toBe('Edit')
  await button(rowOf(admin, 'viewer in shop'), 'Disable…').click()
  await expectAccessible(admin)
  await button(admin, 'Disable').click()
  await heading(ana, 'Sign in to Vue Witness').waitFor()
})

test('a form that is out of date sends only what was edited', async () => {
  const receiver = await testReceiver({ projects: { shop: {}, blog: {} } })
  const ana = await join(receiver, { name: 'Ana', isAdmin: true })
  const bo = await invite(receiver, { name: 'Bo', roles: { shop: 'editor', blog: 'editor', default: 'viewer' } })
  const change = ({ id }, changes) => receiver.request('PATCH', `/api/members/${id}`, changes)
  const members = async () => (await receiver.get('/api/members')).members
  const page = await openPage(receiver.url, { path: '#/settings/members' })

  await button(rowOf(page, ana.email), 'Edit').click()
  await change(ana, { isAdmin: false, email: 'ana@other.example', roles: { shop: 'viewer' } })
  await page.getByLabel('Name').fill('Ana B')
  await button(page, 'Save').click()
  await rowOf(page, 'Ana B').getByText('viewer in shop').waitFor()
  expect((await members())[0]).toMatchObject({ name: 'Ana B', isAdmin: false, email: 'ana@other.example' })

  await button(rowOf(page, bo.email), 'Edit').click()
  await change(bo, { name: 'Bo C', roles: { blog: 'editor', default: 'viewer' } })
  await page.getByLabel('Role in blog').selectOption('viewer')
  await page.getByLabel('Role in default').selectOption({ label: 'No access' })
  await button(page, 'Save').click()
  await rowOf(page, 'Bo C').waitFor()
  expect((await members())[1].roles).toEqual({ blog: 'viewer' })

  await page.goto(`${receiver.url}/#/invitation?code=${bo.code}`)
  await page.getByLabel('New password').fill(PASSWORD)
  await change(bo, { name: 'Bo D' })
  await button(page, 'Join').click()
  await expect.poll(async () => (await members())[1]).toMatchObject({ name: 'Bo D', hasPassword: true })
})

test("an issue's page that is out of date does not write back its status or its assignee", async () => {
  const receiver = await testReceiver()
  await receiver.send({ message: 'no total' })
  const setStatus = (status) => receiver.request('PATCH', '/api/issues', { ids: [1], status })
  const assignTo = (assignee) => receiver.request('PATCH', '/api/issues', { ids: [1], assignee })
  await setStatus('resolved')
  await assignTo('ana@shop.example')
  const page = await openPage(receiver.url, { path: 'healthz' })
  await page.route('**/api/feed', () => {})
  await page.goto(`${receiver.url}/#/issues/1`)
  await button(page, 'Fixed in…').click()
  await page.getByRole('dialog').getByLabel('Release').fill('r2')
  await button(page, 'Save').click()
  await page.getByText('Resolved in r2.').waitFor()
  await page.getByRole('group', { name: 'The fix' }).getByText('in r2.').waitFor()
  expect(await receiver.get('/api/issues/1')).toMatchObject({ status: 'resolved', fixedIn: 'r2' })

  await setStatus('open')
  await button(page, 'Fixed in…').click()
  await page.getByRole('dialog').getByLabel('Release').fill('r3')
  await button(page, 'Save').click()
  await page.getByText('Issue 1 is open, so it has no fix to name.').waitFor()
  await button(page, 'Cancel').click()

  await page.getByRole('button', { name: /Assign|ana@shop/ }).click()
  await assignTo('bo@shop.example')
  await button(page.getByRole('dialog'), 'Assign').click()
  await page.getByRole('dialog').waitFor({ state: 'hidden' })
  expect(await receiver.get('/api/issues/1')).toMatchObject({ status: 'open', assignee: 'bo@shop.example' })
})

test('a member signs in with their password and changes it, and the admin token still signs in', async () => {
  const receiver = await testReceiver()
  const { email } = await join(receiver, { name: 'Ana', roles: { default: 'viewer' } })
  const page = await openPage(receiver.url, { signedIn: false, path: '#/settings/account' })
  await page.getByLabel('Email').fill(email)
  await page.getByLabel('Password').fill('a wrong one')
  await button(page, 'Sign in').click()
  await page.getByText('That email and password do not match').waitFor()
  await expectAccessible(page)
  await page.keyboard.type(`${PASSWORD}\n`)

  await page.getByLabel('Current password').fill(PASSWORD)
  await page.getByLabel('New password').fill('quite another password')
  await button(page, 'Change the password').click()
  await page.getByText('Your password is changed').waitFor()
  await expectAccessible(page)
  await button(page, 'Sign out').click()
  await button(page, 'Use the admin token').click()
  await page.getByLabel('Admin token').waitFor()
})

test('an editor makes a token, sees it once and then its use, and revokes it', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const editor = await seat(receiver, { name: 'Ed', roles: { default: 'viewer', shop: 'editor' } })
  const page = await openAs(receiver, editor, '#/settings/tokens')
  await button(page, 'New token').click()
  await page.getByLabel('Name').fill(MARKUP)
  await page.getByLabel('upload').check()
  await button(page, 'Make the token').click()
  await page.getByText('Choose a project.').waitFor()
  expect(await page.getByRole('checkbox', { name: 'default' }).count()).toBe(0)
  await page.getByRole('checkbox', { name: 'shop' }).check()
  await expectAccessible(page)
  await button(page, 'Make the token').click()
  const token = await page.getByRole('textbox', { name: 'Your token' }).inputValue()
  await rowOf(page, MARKUP).getByText('Never used').waitFor()
  await expectAccessible(page)

  const use = async (project) => (await receiver.request('POST', `/api/projects/${project}/uploads`, {}, token)).status
  expect([await use('shop'), await use('default')]).toEqual([400, 403])
  await page.reload()
  await page.getByText('Last used just now').waitFor()
  await button(page, 'Revoke…').click()
  await button(page, 'Revoke').click()
  await heading(page, 'No tokens yet').waitFor()
  expect(await use('shop')).toBe(401)
})

test('an admin makes a project, and lands on its Set up page', async () => {
  const page = await openPage((await testReceiver()).url, { path: '#/setup' })
  await link(page, 'New project').click()
  await page.getByLabel('Name').fill('Default')
  await page.keyboard.press('Enter')
  await page.getByText('There is a project "default" already.').waitFor()
  await expectAccessible(page)
  await page.getByLabel('Name').fill('blog')
  await page.keyboard.press('Enter')
  await heading(page, 'Set up').waitFor()
  await page.getByLabel('Toolchain').selectOption('curl')
  await page.getByText('/api/projects/blog/reports').waitFor()
  await button(page, 'Send a test error').click()
  await page.getByText('The test error has arrived.').waitFor()
})

test("a viewer's pages ask for nothing that they may not have, and offer nothing that they may not do", async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  await receiver.send({ message: 'no total', release: 'r1' }, 'shop')
  const page = await openAs(receiver, await seat(receiver, { name: 'Vi', roles: { shop: 'viewer' } }), '#/issues')
  const refused = []
  page.on('response', (response) => response.status() >= 400 && refused.push(response.url()))
  for (const [path, shown] of [
    ['issues', 'no total'],
    ['issues/1', 'Copy as Markdown'],
    ['releases', 'no total'],
    ['alerts', 'no total'],
    ['setup', 'Connect your app'],
    ['settings/members', 'Only for admins'],
    ['settings/new-project', 'Only for admins'],
  ]) {
    await page.goto(`${receiver.url}/#/${path}`)
    await page.reload()
    await page.getByText(shown).first().waitFor()
    const offers = await page.getByRole('button').or(page.getByRole('link')).allTextContents()
    expect(
      offers.filter((words) => /^\s*(Resolve|Ignore|Delete|Merge|Invite|New project|Members)\b/.test(words)),
    ).toEqual([])
  }
  expect(refused).toEqual([])
})

import { TEST_ERROR } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { API, uploadsTo } from '../../receiver/test/releases/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { join } from '../support/members.ts'
import { button, expectAccessible, useBrowser } from './support.ts'

const ANSWERED = 'toolchain=cli&vue=2&router=none&store=vuex'

const openPage = useBrowser()
const link = (within, name) => within.getByRole('link', { name, exact: true })
const stepsOn = (page) => page.getByRole('list', { name: 'Steps' })
const entryOn = (page) => page.getByRole('group', { name: 'Source of src/main.js' }).innerText()

async function openAs(receiver, roles, path: string) {
  const [name, value] = (await join(receiver, { name: 'Ada', roles })).cookie.split('=')
  const page = await openPage(receiver.url, { signedIn: false, path: 'healthz' })
  await page.context().addCookies([{ name, value, url: receiver.url }])
  await page.goto(`${receiver.url}/${path}`)
  return page
}

test('there is no code until each question has an answer that is on offer, and the answers live in the URL', async () => {
  const { url } = await testReceiver()
  const page = await openPage(url, { path: '#/setup?toolchain=cli&vue=constructor' })
  for (const answer of ['No router', 'Vuex', 'Vue 2']) {
    await page.getByText('Choose one in each row').waitFor()
    expect(await stepsOn(page).count()).toBe(0)
    await button(page, answer).press('Enter')
  }
  const entry = await entryOn(page)
  expect(entry).toMatch(/optional.*vuexActions\(store\).*Vue\.use\(witness\)/s)
  expect(entry).not.toMatch(/router|createApp/)
  await expectAccessible(page)
  expect(await entryOn(await openPage(url, { path: new URL(page.url()).hash }))).toBe(entry)

  // Nuxt is not offered Vuex, so that answer is void.
  await page.getByLabel('Toolchain').selectOption('nuxt')
  await page.getByText('Choose one in each row').waitFor()
})

test("the first upload, visit and report show as they arrive, and a test error is not the app's report", async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const open = () => openPage(receiver.url, { path: '#/setup' })
  const [mine, theirs] = [await open(), await open()]
  const arrivals = theirs.getByRole('list', { name: 'From your app' })
  await arrivals.getByText('Waiting for the first upload').waitFor()
  await button(mine, 'Send a test error').click()
  await mine.getByText('The test error has arrived.').waitFor()

  await uploadsTo(receiver).upload({ release: 'r1' }, 'cart')
  await arrivals.getByText('The first upload has arrived').waitFor()
  await receiver.request('POST', `${API}/visits`, { first: true })
  await arrivals.getByText('The first visit has arrived').waitFor()
  expect(await arrivals.innerText()).toContain('Waiting for the first report')
  await receiver.send({ message: 'no total' })
  await link(arrivals, 'no total').waitFor()
  await expectAccessible(theirs)

  await theirs.getByLabel('Project').selectOption('shop')
  await expect.poll(() => arrivals.getByText('Waiting').count()).toBe(3)
})

test('"Make a token" leads to a form that is ready for the project, and back to the same answers', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const page = await openAs(receiver, { default: 'editor', shop: 'editor' }, `#/setup?project=shop&${ANSWERED}`)
  const entry = await entryOn(page)
  await link(stepsOn(page), 'Make a token').click()
  await page.getByRole('form', { name: 'New token' }).waitFor()
  await page.keyboard.press('Enter')
  await page.getByRole('textbox', { name: 'Your token' }).waitFor()
  await expectAccessible(page)
  await page.reload()
  await page.getByText('Never used').waitFor()
  expect(await page.getByRole('form').count()).toBe(0)

  await page.goBack()
  await link(page, 'Make a token').last().click()
  await button(page, 'Make the token').click()
  await page.getByRole('textbox', { name: 'Your token' }).waitFor()
  await link(page, 'Back to Set up').click()
  expect(await entryOn(page)).toBe(entry)
  const { tokens } = await receiver.get('/api/tokens')
  expect(tokens.map(({ scopes, projects }) => `${scopes} in ${projects}`).sort()).toEqual([
    'read in shop',
    'upload in shop',
  ])
})

test('a viewer is offered no test error and no upload token, and a project that they lack gets no code', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const page = await openAs(receiver, { shop: 'viewer' }, '')
  for (const path of ['issues', 'setup']) {
    await page.goto(`${receiver.url}/#/${path}?${ANSWERED}`)
    await page.getByRole('heading', { level: 1, name: path === 'setup' ? 'Set up' : 'Issues' }).waitFor()
    await page.getByText('Ask an editor or an admin for a token').waitFor()
    expect(
      await button(page, 'Send a test error')
        .or(link(stepsOn(page), 'Make a token'))
        .count(),
    ).toBe(0)
  }
  for (const project of ['default', 'shpo']) {
    await page.goto(`${receiver.url}/#/setup?project=${project}&${ANSWERED}`)
    await page.getByText(`You have no project named "${project}".`).waitFor()
    expect(await page.getByRole('button', { name: 'Copy' }).count()).toBe(0)
  }
  await expectAccessible(page)
})

test('a test error reopens no earlier one, and is counted once when it is tried again', async () => {
  const receiver = await testReceiver()
  const states = async () => (await receiver.issues()).map(({ status, count }) => `${status} ${count}`).sort()
  const resolve = (id) => receiver.request('PATCH', '/api/issues', { ids: [id], status: 'resolved' })
  await receiver.send(TEST_ERROR)
  await resolve(1)
  const page = await openPage(receiver.url, { path: '#/setup' })
  await button(page, 'Send a test error').dblclick()
  await page.getByText('The test error has arrived.').waitFor()
  expect(await states()).toEqual(['open 1', 'resolved 1'])
  await resolve(2)

  await page.route('**/reports?*', async (route) => void (await route.fetch(), await route.abort()), { times: 1 })
  await button(page, 'Send a test error').click()
  const problem = page.getByRole('alert').getByText('The receiver did not answer')
  await problem.waitFor()
  const shown = page.waitForResponse('**/reports/*')
  await button(page, 'Send a test error').click()
  await shown
  expect(await states()).toEqual(['open 1', 'resolved 1', 'resolved 1'])
})

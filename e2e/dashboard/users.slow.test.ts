import { expect, test } from 'vitest'
import { sendMany } from '../../receiver/test/alerts/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { expectAccessible, useBrowser } from './support.ts'

const ADA = { id: '7', name: 'Ada Byron', email: 'ada@customer.example' }
const BEN = { id: '77', email: 'ben@customer.example' }
const metOn = (page) => page.getByRole('list', { name: 'What they met' }).getByRole('link').allInnerTexts()
const openPage = useBrowser()

/** Ada meets an issue, and Ben meets it after her. */
async function shopAt(path) {
  const receiver = await testReceiver()
  for (const user of [ADA, BEN]) await receiver.send({ message: 'No invoice', user })
  await receiver.request('PATCH', '/api/issues', { ids: [1], status: 'resolved' })
  const page = await openPage(receiver.url)
  await page.goto(`${receiver.url}/#${path}`)
  return { receiver, page }
}

test("an address in Search leads to the user's page, their own report, and their erasure alone", async () => {
  const { receiver, page } = await shopAt('/issues?project=default')
  const yesterday = new Date(Date.now() - 86_400_000)
  await receiver.send({
    message: 'No receipt',
    user: { email: ADA.email.toUpperCase() },
    time: yesterday.toISOString(),
  })
  await page.getByRole('searchbox', { name: 'Search' }).fill(ADA.email)
  await page.getByRole('region', { name: 'User' }).waitFor()
  await page.keyboard.press('Enter')
  await page.getByRole('heading', { name: ADA.name }).waitFor()
  await expect.poll(() => metOn(page)).toEqual(['No invoice', 'No receipt'])
  await expectAccessible(page)
  await page.getByLabel('To', { exact: true }).fill(yesterday.toLocaleDateString('sv'))
  await expect.poll(() => metOn(page)).toEqual(['No receipt'])
  await page.getByLabel('To', { exact: true }).fill('')

  await page.getByRole('link', { name: 'No invoice' }).click()
  await page.getByRole('link', { name: ADA.email }).click()
  await page.getByRole('button', { name: 'Erase this user…' }).click()
  const dialog = page.getByRole('dialog', { name: `Erase ${ADA.name} from default?` })
  expect(await dialog.innerText()).toMatch(/7 · id\s+ada@customer.example · address[^]*2 kept reports in 2 issues/)
  await expectAccessible(page)

  const [strangers] = await receiver.send({ message: 'No invoice', user: { email: 'cleo@customer.example' } })
  await receiver.send({ message: 'Forged', user: { id: ADA.id, email: 'cleo@customer.example' } })
  await dialog.getByRole('button', { name: 'Erase', exact: true }).click()
  await page.getByText('No such user').waitFor()
  expect((await receiver.report(strangers)).user).toEqual({ email: 'cleo@customer.example' })
  expect(await receiver.get('/api/issues/1')).toMatchObject({ users: 2 })
})

test('the page of a shared address asks which user is meant', async () => {
  const { receiver, page } = await shopAt(`/users/${BEN.email}`)
  await page.getByRole('heading', { name: BEN.email }).waitFor()
  await receiver.send({ message: 'No receipt', user: { id: '78', name: 'Bea', email: BEN.email } })
  await page.getByRole('heading', { name: 'Several users share this address' }).waitFor()
  expect(await page.getByRole('button', { name: 'Erase this user…' }).count()).toBe(0)
  await page.getByRole('link', { name: 'Bea' }).click()
  await expect.poll(() => metOn(page)).toEqual(['No receipt'])
})

test("a user's page, and their report that no sample has, follow an erasure from elsewhere", async () => {
  const { receiver, page } = await shopAt('/users/9')
  const from = (id) => ({ message: 'No invoice', user: { id, name: id === 9 ? 'Cleo Vane' : undefined } })
  await sendMany(receiver, 210, from)
  const other = await openPage(receiver.url, { path: '#/users/9' })
  await other.getByRole('link', { name: 'No invoice' }).click()
  for (const each of [page, other]) await each.getByText('Cleo Vane').waitFor()

  await receiver.request('DELETE', '/api/projects/default/users/9')
  for (const each of [page, other]) await each.getByText('Cleo Vane').waitFor({ state: 'detached' })
})

test('an open issue follows an erasure and a deletion from elsewhere', async () => {
  const { receiver, page } = await shopAt('/issues/1')
  await page.getByText(BEN.email).waitFor()
  await receiver.request('DELETE', `/api/projects/default/users/${BEN.id}`)
  await page.getByText(BEN.email).waitFor({ state: 'detached' })

  await receiver.request('DELETE', '/api/issues/1')
  await page.getByText('Issue #1 was deleted.').waitFor()
  await expect.poll(() => page.getByText('No invoice').count()).toBe(0)
})

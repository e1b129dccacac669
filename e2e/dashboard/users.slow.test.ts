import { expect, test } from 'vitest'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { expectAccessible, titlesOn, useBrowser } from './support.ts'

const ADA = { id: '7', name: 'Ada Byron', email: 'ada@customer.example' }
const BEN = { id: '77', email: 'ben@customer.example' }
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

test("a user's resolved issue is found, opens on their report, and erases no one else", async () => {
  const { receiver, page } = await shopAt('/issues?project=default&user=7')
  await expect.poll(() => titlesOn(page)).toEqual(['No invoice'])
  await page.getByRole('link', { name: 'No invoice' }).click()
  await page.getByText(ADA.email).waitFor()
  await expectAccessible(page)

  await page.getByRole('button', { name: 'Erase this user…' }).click()
  const dialog = page.getByRole('dialog')
  expect(await dialog.innerText()).toContain(`${ADA.name} · ${ADA.email}`)
  await dialog.getByRole('button', { name: 'Erase', exact: true }).click()
  await page.getByText("None of their reports is in this issue's sample.").waitFor()
  expect(await page.getByRole('button', { name: 'Erase this user…' }).count()).toBe(0)

  await page.getByRole('link', { name: "Show everyone's" }).click()
  await page.getByText(BEN.email).waitFor()
  expect(await receiver.issues()).toMatchObject([{ users: 1 }])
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

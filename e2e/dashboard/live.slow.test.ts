import { expect, test } from 'vitest'
import { fault, sendMany } from '../../receiver/test/alerts/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { invite } from '../support/members.ts'
import { button, expectTitles, useBrowser } from './support.ts'

const openPage = useBrowser()

async function twoBrowsers(receiver, path) {
  const pages = await Promise.all([1, 2].map(() => openPage(receiver.url, { path: `#${path}` })))
  for (const page of pages) await page.getByText('Live', { exact: true }).waitFor()
  return pages
}

test("members and tokens follow another browser's changes", async () => {
  const receiver = await testReceiver()
  await invite(receiver, { name: 'Ada' })
  const [mine, theirs] = await twoBrowsers(receiver, '/settings/members')
  await button(mine, 'Disable…').click()
  await button(mine, 'Disable').click()
  await theirs.getByText('disabled', { exact: true }).waitFor()

  for (const page of [mine, theirs]) await page.getByRole('link', { name: 'Tokens' }).click()
  await button(mine, 'New token').click()
  await mine.getByLabel('Name').fill('Deploys')
  await mine.getByLabel('upload').check()
  await mine.getByLabel('Expires').selectOption('In 90 days')
  await button(mine, 'Make the token').click()
  await theirs.getByRole('listitem').filter({ hasText: 'Deploys' }).getByText('in 90 d').waitFor()
})

test("an issue's earlier history, and a row that was resolved elsewhere, follow too", async () => {
  const receiver = await testReceiver()
  await receiver.send([fault('one'), fault('two')])
  for (let n = 0; n < 12; n++) await receiver.request('POST', '/api/issues/1/notes', { text: `note ${n}.` })
  const [mine, theirs] = await twoBrowsers(receiver, '/issues/1')
  for (const page of [mine, theirs]) await button(page, 'Show earlier').click()
  await theirs.getByText('note 0.').waitFor()
  const oldest = mine.getByRole('listitem').filter({ hasText: 'note 0.' })
  // The first press asks, and the second deletes.
  await oldest.getByRole('button').click()
  await oldest.getByRole('button').click()
  await theirs.getByText('note 0.').waitFor({ state: 'detached' })
  await theirs.getByText('note 1.').waitFor()

  await theirs.getByRole('main').getByRole('link', { name: 'Issues' }).click()
  await expectTitles(theirs, ['two', 'one'])
  // The first reading after the change fails, and nothing else happens that would bring another.
  await theirs.route(/\/issues\?.*sort=/, (route) => route.abort(), { times: 1 })
  await button(mine, 'Resolve').click()
  await theirs.getByRole('listitem').filter({ hasText: 'one' }).getByText('resolved').waitFor()
  await receiver.request('DELETE', '/api/issues/1')
  await expectTitles(theirs, ['two'])
})

test('timings, and a later page of alerts, follow what arrives', async () => {
  const receiver = await testReceiver({ alertsPerHour: 100, channels: { quiet: { send() {} } } })
  await sendMany(receiver, 55, (n) => fault(`fault ${n}.`))
  await expect.poll(() => receiver.get('/api/alerts?state=waiting')).toMatchObject({ alerts: [] })
  const [speed, alerts] = await twoBrowsers(receiver, '/performance')
  await speed.getByText('No timings yet').waitFor()
  await receiver.request('POST', '/api/projects/default/performance', { views: ['/checkout'] })
  await speed.getByRole('button', { name: '/checkout' }).waitFor()

  await alerts.getByRole('link', { name: 'Alerts' }).click()
  await button(alerts, 'Show more').click()
  await alerts.getByRole('link', { name: 'fault 0.' }).waitFor()
  await receiver.request('DELETE', '/api/issues/1')
  await alerts.getByRole('link', { name: 'fault 0.' }).waitFor({ state: 'detached' })
  await alerts.getByRole('link', { name: 'fault 1.' }).waitFor()
})

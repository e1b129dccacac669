import { expect, test } from 'vitest'
import { standIn } from '../../receiver/test/alerts/chats/stand-ins.ts'
import { fault, pickyInbox, testInbox } from '../../receiver/test/alerts/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { join } from '../support/members.ts'
import { button, expectAccessible, loseNextAnswer, useBrowser } from './support.ts'

const openPage = useBrowser()
const listOn = (page) => page.getByRole('list', { name: 'Alerts' })
const outcomesOn = (page) => page.getByRole('group', { name: 'How it went' })

async function openAs(receiver, role) {
  const [name, value] = (await join(receiver, { name: role, roles: { default: role } })).cookie.split('=')
  const page = await openPage(receiver.url, { signedIn: false, path: 'healthz' })
  await page.context().addCookies([{ name, value, url: receiver.url }])
  await page.goto(`${receiver.url}/#/alerts`)
  await page.getByText('Live', { exact: true }).waitFor()
  return page
}

test("an editor sees each channel's outcome and sends a refused mail again, while a viewer watches", async () => {
  const [inbox, chat] = [await pickyInbox('ana', 'ben'), await standIn('slack')]
  const receiver = await testReceiver({ ...inbox.settings, channels: { team: chat.channel } })
  await receiver.send(fault('No total'))
  const [editor, viewer] = await Promise.all(['editor', 'viewer'].map((role) => openAs(receiver, role)))
  for (const words of ['partly sent', 'email: refused', 'team: sent']) await listOn(viewer).getByText(words).waitFor()
  await outcomesOn(viewer).getByText('It reached no one').waitFor()
  expect(await button(viewer, 'Send again').count()).toBe(0)
  await button(viewer, 'Chat: team').click()
  await viewer.locator('pre', { hasText: /^New issue: production\nNo total/ }).waitFor()
  await button(editor, 'Failed').click()
  await listOn(editor).getByText('partly sent').waitFor()

  inbox.refused.delete('ana')
  await button(editor, 'Send again').press('Enter')
  for (const page of [editor, viewer]) await outcomesOn(page).getByText('It reached 1 of 2 recipients').waitFor()
  expect(await editor.locator('main').innerText()).not.toMatch(/ben@|127\.0/)
  await expectAccessible(editor)

  inbox.refused.clear()
  await loseNextAnswer(editor)
  await button(editor, 'Send again').dblclick()
  await listOn(viewer).getByText('sent', { exact: true }).waitFor()
  await editor.getByText('No failed alerts').waitFor()
  await outcomesOn(editor).getByText('email: sent').waitFor()
  const copies = inbox.mails.filter(({ subject }) => subject.endsWith('No total'))
  expect(copies.map(({ recipients }) => recipients)).toEqual([['ana@shop.example'], ['ben@shop.example']])
})

test('a test of a hanging mail server blames it in both browsers, until a real mail has gone', async () => {
  let hangs = true
  const inbox = await testInbox({ onMailFrom: (_from, _session, done) => hangs || done() })
  const receiver = await testReceiver({ ...inbox.settings, channels: { email: { type: 'email', timeoutSeconds: 2 } } })
  const pages = await Promise.all([1, 2].map(() => openPage(receiver.url, { path: '#/alerts' })))
  for (const page of pages) await page.getByText('Live', { exact: true }).waitFor()
  await button(pages[0], 'Send a test through email').dblclick()
  for (const page of pages) {
    await page.getByText('The test failed: The mail server').waitFor()
    await listOn(page).getByText('email: failed').waitFor()
  }
  await expectAccessible(pages[1])

  hangs = false
  await receiver.send(fault('No total'))
  for (const page of pages) await page.getByText('The test failed').waitFor({ state: 'detached' })
  expect(inbox.mails.map(({ subject }) => subject)).toEqual(['[production] No total'])
  expect((await receiver.get('/api/alerts')).alerts).toHaveLength(2)
})

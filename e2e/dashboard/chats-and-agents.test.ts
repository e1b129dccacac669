import { expect, test } from 'vitest'
import { standIn } from '../../receiver/test/alerts/chats/stand-ins.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { expectAccessible, useBrowser } from './support.ts'

const openPage = useBrowser()

test('a channel’s card sends a test, and Set up has the lines for an agent', async () => {
  const chat = await standIn('dingtalk')
  const receiver = await testReceiver({ channels: { team: chat.channel } })
  const page = await openPage(receiver.url, { path: '#/alerts' })
  const sendTest = () => page.getByRole('button', { name: 'Send a test through team' }).click()
  chat.answer = chat.unknown
  await sendTest()
  await page.getByText(/The test failed: .*code 300005.*Check the URL/).waitFor()
  await expectAccessible(page)
  chat.answer = undefined
  await sendTest()
  await page.getByText('The test was sent').waitFor()
  expect(chat.messages).toHaveLength(1)

  await page.goto(`${receiver.url}/#/setup`)
  await page.getByText(`"url": "${receiver.url}/mcp"`).waitFor()
  await page.getByRole('button', { name: 'Codex' }).click()
  await page.getByText(`url = "${receiver.url}/mcp"`).waitFor()
})

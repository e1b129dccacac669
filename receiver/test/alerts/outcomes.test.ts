import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { join } from '../../../e2e/support/members.ts'
import { keepInHistory } from '../../src/alerts/history/keep.ts'
import { sendNow } from '../../src/alerts/send/send-now.ts'
import { DAY, MINUTE, SECOND } from '../../src/time/units.ts'
import { json, tokenOf } from '../access/support.ts'
import { standIn } from './chats/stand-ins.ts'
import { SAMPLES } from './samples.ts'
import { alerting, fault, pickyInbox, recorder, testInbox } from './support.ts'

const retry = (caller, id = 1) => json(caller.request('POST', `/api/alerts/${id}/retry`))
const sendTest = (receiver, query = '') => json(receiver.request('POST', `/api/channels/email/test${query}`))
const first = (receiver) => () => receiver.get('/api/alerts/1')
const copiesOf = ({ mails }) =>
  mails.filter(({ subject }) => subject.endsWith('one')).map(({ recipients }) => recipients)

test('a mail that some or all lack says so to an editor, and goes again to just those, however often asked', async () => {
  const [inbox, chat] = [await pickyInbox('ana', 'ben'), recorder()]
  const receiver = await alerting({ ...inbox.settings, channels: { chat } })
  const editor = await join(receiver, { name: 'Eda', roles: { default: 'editor' } })
  async function seen() {
    await receiver.settled()
    const answer = await json(editor.request('GET', '/api/alerts/1'))
    expect(JSON.stringify(answer.deliveries)).not.toMatch(/shop\.example|127\.0/)
    return { ...answer, mail: answer.deliveries[1] }
  }
  await receiver.send(fault('one'))
  expect(await seen()).toMatchObject({
    canRetry: true,
    mail: { state: 'refused', reached: 0, reason: expect.stringContaining('reached no one') },
  })
  expect(await receiver.history('hasFailure=true&project=default')).toHaveLength(1)

  inbox.refused.delete('ana')
  await receiver.later(MINUTE)
  await Promise.all([retry(editor), retry(editor)])
  expect((await seen()).mail).toMatchObject({ reached: 1, reason: expect.stringContaining('1 of 2 recipients') })
  expect((await receiver.health()).email).toMatchObject({
    reachesSome: true,
    error: expect.stringContaining('other recipients got'),
  })

  inbox.refused.clear()
  await Promise.all([retry(editor), retry(editor)])
  expect(await seen()).toMatchObject({ state: 'sent', canRetry: false, mail: { state: 'sent', reason: null } })
  expect(await retry(editor)).toMatchObject({ state: 'sent' })
  expect(copiesOf(inbox)).toEqual([['ana@shop.example'], ['ben@shop.example']])
  expect(chat.types.filter((type) => type === 'new')).toHaveLength(1)
  expect(await receiver.history('hasFailure=true&project=default')).toEqual([])
})

test('a retry that is asked for while another channel is sending is not lost', async () => {
  const inbox = await pickyInbox('ana', 'ben')
  let finish
  const finished = new Promise((resolve) => (finish = resolve))
  const receiver = await alerting({ ...inbox.settings, channels: { slow: { send: () => finished } } })
  await receiver.send(fault('one'))
  await expect.poll(first(receiver)).toMatchObject({ state: 'waiting', canRetry: true })
  inbox.refused.clear()
  await retry(receiver)
  finish()
  await receiver.drained()
  expect(copiesOf(inbox)).toEqual([['ana@shop.example', 'ben@shop.example']])
})

test('a channel that was passed over is shown, and an old alert that is sent again waits for it anew', async () => {
  const [main, spare] = [recorder({ fault: 'down' }), recorder({ tier: 2 })]
  const receiver = await alerting({ channels: { main, spare } })
  await receiver.send([fault('one'), fault('two')])
  await receiver.settled()
  expect(await receiver.get('/api/alerts/2')).toMatchObject({
    canRetry: true,
    deliveries: [{ state: 'waiting', attempts: 0, reason: expect.stringContaining('was down') }, { state: 'sent' }],
  })

  await receiver.later(8 * DAY)
  await retry(receiver, 2)
  await expect
    .poll(() => receiver.get('/api/alerts/2'))
    .toMatchObject({ state: 'waiting', reason: 'A channel has yet to take it.', deliveries: [{ attempts: 1 }, {}] })
  main.fault = ''
  await receiver.drained()
  expect(main.alerts.map(({ subject }) => subject)).toEqual(['[production] two'])
  expect(spare.types.filter((type) => type === 'new')).toHaveLength(2)
})

test('a retry says so if the channel that lacks the alert is gone', async () => {
  const before = await alerting({ channels: { old: recorder({ fault: 'down' }), recorder: recorder({ tier: 2 }) } })
  await before.send(fault('one'))
  await before.settled()
  await before.close()
  const receiver = await alerting(before.storage, before.clock)
  await retry(receiver)
  await expect.poll(first(receiver)).toMatchObject({ state: 'sent', reason: expect.stringContaining('removed') })
  expect(receiver.channel.alerts).toEqual([])
})

test("an alert says that it waits for a request's other side", async () => {
  const receiver = await alerting()
  await receiver.send(fault('one', { capture: 'server', request: { method: 'GET', url: '/cart', fromPage: true } }))
  await expect.poll(first(receiver)).toMatchObject({ state: 'waiting', reason: expect.stringContaining('other side') })
  await receiver.drained()
  expect(await first(receiver)()).toMatchObject({ state: 'sent', reason: null })
})

test('the alert about a failing channel shows its error to admins alone', async () => {
  const receiver = await alerting({ channels: { main: recorder({ fault: 'mx.shop.example' }), spare: recorder() } })
  await receiver.send(fault('one'))
  await expect.poll(receiver.history).toHaveLength(2)
  const reader = await tokenOf(receiver, receiver, { scopes: ['read'] })
  expect((await receiver.get('/api/alerts/2')).text).toContain('mx.shop.example')
  for (const path of ['/api/alerts', '/api/alerts/2', '/api/alerts/2/preview'])
    expect(await (await reader.request('GET', path)).text()).toMatch(/^(?![^]*mx\.shop)[^]*is failing/)
})

test("a chat's preview has the words that the chat got", async () => {
  const chat = await standIn('wecom')
  const receiver = await alerting({ channels: { team: chat.channel, other: recorder() } })
  await receiver.send(fault('漢'.repeat(900)))
  await receiver.settled()
  const words = chat.messages[0].text.content.replace('[Vue Witness] ', '')
  expect((await first(receiver)()).chats).toEqual([{ channel: 'team', text: words }])
})

test('a test of a hanging mail server blames it, is listed once, and is not sent later', async () => {
  let hangs = true
  const inbox = await testInbox({ onMailFrom: (_from, _session, done) => hangs || done() })
  const config = { ...inbox.settings, channels: { email: { type: 'email', timeoutSeconds: 1 } } }
  const before = await alerting(config)
  const [early, answer] = await Promise.all([sendTest(before, '?wait=false'), sendTest(before)])
  expect(answer).toEqual({ alertId: early.alertId, isSent: false, error: expect.stringMatching(/^The mail server /) })
  await before.settled()
  expect(await before.history()).toMatchObject([{ type: 'test', state: 'failed', canRetry: false }])
  expect((await before.health()).email.test).toMatchObject({ state: 'failed', error: answer.error })

  hangs = false
  await before.close()
  before.clock.advance(MINUTE)
  const receiver = await alerting({ ...inbox.settings, ...before.storage }, before.clock)
  await receiver.send(fault('one'))
  await receiver.settled()
  expect(inbox.mails.map(({ subject }) => subject)).toEqual(['[production] one'])
  expect((await receiver.health()).email).toMatchObject({ state: 'up', test: null })
})

test('a server that confirms a mail after the time limit gets it once', async () => {
  const confirmations = []
  const inbox = await testInbox({
    onData: (stream, _session, done) => text(stream).then(() => confirmations.push(done)),
  })
  const receiver = await alerting({ ...inbox.settings, channels: { email: { type: 'email', timeoutSeconds: 1 } } })
  await receiver.send(fault('one'))
  await expect
    .poll(() => receiver.later(SECOND).then(first(receiver)))
    .toMatchObject({ deliveries: [{ state: 'waiting', reason: expect.stringContaining('slow to confirm') }] })
  confirmations[0]()
  await receiver.drained()
  expect(await receiver.history()).toMatchObject([{ state: 'sent' }])
  expect(confirmations).toHaveLength(1)
})

test('a digest that a command could not send goes only when asked, and is not kept past an erasure', async () => {
  const channel = recorder({ fault: 'down' })
  const before = await alerting({ channels: { channel } })
  const sendDigest = () => sendNow(before.context, [[{}, SAMPLES.digest]], () => {})
  await keepInHistory(before.store, await sendDigest(), before.clock.now())
  const overtaken = await sendDigest()
  await before.request('DELETE', '/api/projects/default/users/someone')
  await keepInHistory(before.store, overtaken, before.clock.now())
  expect(await before.get('/api/alerts/2')).toMatchObject({ type: 'digest', text: null })
  await before.close()

  channel.fault = ''
  const receiver = await alerting({ channels: { channel }, ...before.storage }, before.clock)
  await receiver.send(fault('one'))
  await receiver.settled()
  expect(channel.types).toEqual(['new'])
  await retry(receiver)
  await expect.poll(() => channel.types).toEqual(['new', 'digest'])
})

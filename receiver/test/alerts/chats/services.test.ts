import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { HOUR, MINUTE } from '../../../src/time/units.ts'
import { hugeAlert, issueAlert, SAMPLES } from '../samples.ts'
import { alerting, fault, recorder, sendMany, sendThrough } from '../support.ts'
import { BAD_MESSAGES, DEAD_ENDS, SECRET, standIn, THROTTLES, TOKEN, TYPES } from './stand-ins.ts'

/** Rates are kept by the process's own clock, which this moves on. */
function skipper() {
  const real = performance.now.bind(performance)
  let skipped = 0
  onTestFinished(vi.spyOn(performance, 'now').mockImplementation(() => real() + skipped).mockRestore)
  return (milliseconds) => void (skipped += milliseconds)
}

async function posted(type, content) {
  const chat = await standIn(type)
  expect(await sendThrough(chat.channel, content)).toBeUndefined()
  return JSON.stringify(chat.messages[0])
}

async function failureFor(type, answer) {
  return sendThrough(Object.assign(await standIn(type), { answer }).channel)
}

describe.each(TYPES)('%s', (type) => {
  test('shows the finding, the place, the environment and the link, but not the user', async () => {
    const finding = { text: 'order.delivery is null', expression: 'order.delivery' }
    const message = await posted(type, issueAlert({ finding }, { finding: finding.text, environment: 'uat' }))
    for (const part of [finding.text, 'src/components/Cart.vue:24', 'uat', 'https://errors.shop.example/#/issues/42'])
      expect(message).toContain(part)
    expect(message).not.toContain('customer')
  })

  test.each([
    ['returned', 'is back in release 1.4.0'],
    ['spike', '1,240 reports within an hour'],
    ['test', 'This channel works'],
    ['summary', '490 more issues'],
    ['digest', 'RangeError: Invalid time value'],
    ['channel-down', 'answered 404'],
  ])('takes an alert of the type %s', async (name, words) => {
    expect(await posted(type, SAMPLES[name])).toContain(words)
  })

  test('takes the largest alerts, with their links', async () => {
    for (const unit of ['漢', '@<&"']) expect(await posted(type, hugeAlert(unit))).toContain('/#/issues/42')
    const [section] = SAMPLES.digest.sections
    const digest = { ...SAMPLES.digest, sections: Array(30).fill({ ...section, environment: '漢'.repeat(200) }) }
    expect(await posted(type, digest)).toContain('The dashboard has the rest.')
    expect(await posted(type, { ...SAMPLES.summary, environment: '漢'.repeat(200) })).toContain('/#/issues')
  })

  test('is tried again when it says "too fast", or fails for now', async () => {
    const chat = await standIn(type)
    chat.answer = chat.tooFast
    const { final, retryAfter } = await sendThrough(chat.channel)
    expect([final, retryAfter]).toEqual([
      false,
      { discord: 2000, mattermost: 1000, slack: 30_000, teams: 20_000, telegram: 7000 }[type] ?? 3000,
    ])
    for (chat.answer of [
      [503, ''],
      [200, '<html>Sign in to the proxy</html>'],
    ])
      expect(await sendThrough(chat.channel)).toMatchObject({ final: false, ofThisAlert: false })
  })

  test('says to check a URL that it does not know', async () => {
    const { channel } = await standIn(type)
    expect(await sendThrough({ ...channel, url: channel.url.replace(TOKEN, 'revoked') })).toMatchObject({
      message: expect.stringContaining('Check the URL'),
      final: type !== 'slack',
      ofThisAlert: false,
    })
  })

  test('keeps its URL and secret out of a failure, even if the answer has them', async () => {
    const chat = await standIn(type)
    const words = `bad ${TOKEN} ${chat.channel.secret ?? ''}`
    chat.answer = [400, { errcode: 1, code: 1, errmsg: words, msg: words, description: words }]
    const { message } = await sendThrough(chat.channel)
    expect(message).toContain('bad [masked]')
    expect(message).not.toMatch(RegExp(`${TOKEN}|${SECRET}`))
  })
})

test.each([
  ['dingtalk', { secret: 'SECwrong' }, /answered 200 \(code 310000, sign not match\)\. Check .* secret/],
  ['dingtalk', { secret: undefined }, /code 310000/],
  ['feishu', { secret: 'wrong' }, /answered 200 \(code 19021, .*\)\. Check the secret/],
  ['telegram', { chatId: 5 }, /chat not found\)\. Check chatId/],
])('%s refuses %j for good', async (type, wrong, pattern) => {
  const { channel } = await standIn(type)
  expect(await sendThrough({ ...channel, ...wrong })).toMatchObject({
    message: expect.stringMatching(pattern),
    final: true,
    ofThisAlert: false,
  })
})

test.each(THROTTLES)('%s throttles with %j, and gets its wait', async (type, answer, retryAfter) => {
  expect(await failureFor(type, answer)).toMatchObject({
    message: expect.stringContaining('no more messages for now'),
    final: false,
    ofThisAlert: false,
    retryAfter,
  })
})

test.each(DEAD_ENDS)('%s is down after %j, with advice', async (type, answer, advice) => {
  expect(await failureFor(type, answer)).toMatchObject({
    message: expect.stringMatching(advice),
    final: type !== 'slack',
    ofThisAlert: false,
  })
})

test.each(BAD_MESSAGES)('%s refuses only the message with %j', async (type, answer) => {
  expect(await failureFor(type, answer)).toMatchObject({ final: true, ofThisAlert: true, retryAfter: 0 })
})

test.each([
  ['dingtalk', [200, { errcode: -1, errmsg: 'busy' }], { final: false }],
  ['wecom', [200, ''], { final: false }],
  ['feishu', [400, { code: 11232, msg: 'frequency limited' }], { final: false }],
  ['feishu', [200, { StatusCode: 0, StatusMessage: 'success' }], undefined],
  ['discord', [404, { code: 10015 }], { final: true, retryAfter: HOUR }],
  ['discord', [429, { retry_after: 1e9 }], { final: false, retryAfter: HOUR }],
  [
    'telegram',
    [400, { ok: false, description: 'upgraded', parameters: { migrate_to_chat_id: -1002 } }],
    { final: true, message: expect.stringContaining('Set chatId to -1002') },
  ],
])('%s’s answer %j is read as %j', async (type, answer, failure) => {
  expect(await failureFor(type, answer)).toEqual(failure && expect.objectContaining(failure))
})

test('a refusal within a 200 hands the alert to the next tier, and is not sent again', async () => {
  const [chat, spare] = [await standIn('wecom'), recorder({ tier: 2 })]
  chat.answer = chat.unknown
  const rules = [{ environment: 'uat', channels: [] }]
  const receiver = await alerting({ channels: { chat: chat.channel, spare }, rules })
  await receiver.send([fault('one'), fault('quiet', { environment: 'uat' })])
  await expect.poll(() => spare.types.toSorted()).toEqual(['channel-down', 'new'])
  await receiver.drained()
  expect(chat.requests).toBe(1)
  const shown = JSON.stringify([await receiver.health(), await receiver.history()])
  expect(shown).toContain('code 93000')
  expect(shown).not.toContain(TOKEN)
})

test('an alert that was too fast for a chat arrives later', async () => {
  const chat = await standIn('feishu')
  chat.answer = chat.tooFast
  const receiver = await alerting({ channels: { chat: chat.channel } })
  await receiver.send(fault('one'))
  await expect.poll(async () => (await receiver.health()).chat.state).toBe('down')
  chat.answer = undefined
  await receiver.drained()
  expect(chat.messages).toHaveLength(1)
})

test('an alert outlasts the ten minutes for which DingTalk blocks a bot that others have overused', async () => {
  const skip = skipper()
  const chat = await standIn('dingtalk')
  for (let sent = 0; sent <= 20; sent++) await sendThrough(chat.channel)
  skip(9 * MINUTE)
  const receiver = await alerting({ channels: { chat: chat.channel } })
  await receiver.send(fault('one'))
  await expect.poll(async () => (await receiver.health()).chat.error).toContain('410100')
  skip(MINUTE)
  await receiver.drained()
  expect(chat.messages).toHaveLength(21)
})

test('alerts beyond a chat’s rate wait for it, hold up no other channel, and go to no later tier', async () => {
  const skip = skipper()
  const [chat, beside, spare] = [await standIn('dingtalk'), recorder(), recorder({ tier: 2 })]
  const rules = [{ environment: 'uat', channels: ['chat', 'spare'] }]
  const receiver = await alerting({ channels: { chat: chat.channel, beside, spare }, rules, alertsPerHour: 0 })
  await sendMany(receiver, 32, (index) => fault(index, { environment: 'uat' }))
  await receiver.send(fault('last'))
  await expect.poll(() => beside.types).toEqual(['new'])
  expect([chat.messages.length, (await receiver.health()).chat.state]).toEqual([20, 'up'])
  expect((await receiver.request('POST', '/api/channels/chat/test')).status).toBe(429)

  skip(MINUTE)
  await receiver.drained()
  expect([chat.messages.length, chat.requests, spare.types]).toEqual([33, 33, []])
})

test('Telegram gets one message a second', async () => {
  const chat = await standIn('telegram')
  const receiver = await alerting({ channels: { chat: { ...chat.channel, threadId: 9 } } })
  await receiver.send([fault('one'), fault('two')])
  await receiver.settled()
  expect(chat.messages).toMatchObject([{ message_thread_id: 9 }, { link_preview_options: { is_disabled: true } }])
})

test('a test from the dashboard tells how it went, and a good one ends an outage', async () => {
  const chat = await standIn('feishu')
  chat.answer = chat.unknown
  const receiver = await alerting({ channels: { 'our chat': chat.channel } })
  const sendTest = (name = 'our%20chat') => receiver.request('POST', `/api/channels/${name}/test`)
  await receiver.send(fault('one'))
  await expect.poll(async () => (await receiver.health())['our chat'].state).toBe('down')
  expect(await (await sendTest()).json()).toMatchObject({ isSent: false, error: expect.stringContaining('code 19001') })

  chat.answer = undefined
  expect(await (await sendTest()).json()).toMatchObject({ isSent: true, error: null })
  expect([(await receiver.health())['our chat'].state, chat.messages.length]).toEqual(['up', 1])
  expect((await sendTest('other')).status).toBe(404)
})

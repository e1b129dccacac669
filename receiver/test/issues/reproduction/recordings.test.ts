import { expect, test } from 'vitest'
import { DAY, SECOND } from '../../../src/time/units.ts'
import { alerting, sendMany } from '../../alerts/support.ts'
import { answer, recordingOf, sendRecording } from './support.ts'

const offered = (fields = {}) => ({ message: 'No such order', release: '1.0', clues: { recorded: true }, ...fields })

/** Sends reports, and gives the ids of those whose recording is wanted. */
const wantedOf = async (receiver, reports) => (await (await receiver.post(reports)).json()).record ?? []

async function record(receiver, report = offered(), recording = recordingOf()) {
  const [id] = await wantedOf(receiver, report)
  expect(await (await sendRecording(receiver, id, recording)).json()).toEqual({ isKept: true })
  return id
}

async function testOf(receiver, id = 1) {
  const response = await receiver.request('GET', `/api/issues/${id}/reproduction`)
  return response.ok ? response.text() : `${response.status} ${(await response.json()).error.message}`
}

test('a recording is asked for until the issue has one for that release, and the newest makes the test', async () => {
  const receiver = await alerting()
  const [first, ...others] = await wantedOf(receiver, [offered(), offered(), offered()])
  expect(others).toEqual([])
  const second = await record(receiver)
  for (const id of [first, second]) expect(await (await sendRecording(receiver, id)).json()).toEqual({ isKept: false })
  expect(await wantedOf(receiver, offered())).toEqual([])

  await record(receiver, offered({ release: '1.1' }), recordingOf({ url: '/newer' }))
  expect(await testOf(receiver)).toContain("await open('/newer')")
})

test('a storm does not push a recording out', async () => {
  const receiver = await alerting()
  await sendMany(receiver, 10, () => offered())
  await record(receiver)
  await sendMany(receiver, 300, () => offered())
  expect(await testOf(receiver)).toContain("await open('/orders')")
})

test.for([
  ['no extension', { clues: {} }, 'Add the extension'],
  ['a rendered page', { clues: { recorded: false } }, 'The server rendered that page'],
  ['a server', { capture: 'server', clues: {} }, 'on a server'],
  ['a failed request', { capture: 'request' }, 'A request failed'],
  ['noise', { message: 'ResizeObserver loop limit exceeded' }, 'noise'],
])('with %s, none is asked for or taken, and the 404 says why', async ([_what, fields, reason]) => {
  const receiver = await alerting()
  const { ids, record } = await (await receiver.post(offered(fields))).json()
  expect([record, await (await sendRecording(receiver, ids[0])).json()]).toEqual([undefined, { isKept: false }])
  expect(await testOf(receiver)).toMatch(new RegExp(`^404 .*${reason}`))
  expect(await receiver.get('/api/issues/1')).toMatchObject({
    cameFrom: null,
    reproduction: { reason: expect.stringContaining(reason) },
  })
})

test.for([
  ['url', { url: '@other.example/' }],
  ['events', { events: [{ action: 'navigate', value: 'https://other.example/' }] }],
  ['events', { events: [{ action: 'click', locator: { css: 'iframe >> internal:control=enter-frame' } }] }],
  ['events', { events: [{ action: 'evaluate', locator: { css: 'a' } }] }],
  ['events', { events: [{ action: 'press', value: 'Control+V' }] }],
  ['events', { events: [answer('.other.example/', {})] }],
])('a recording is refused if its %s could do more than replay', async ([field, fields]) => {
  const receiver = await alerting()
  const [id] = await wantedOf(receiver, offered())
  const response = await sendRecording(receiver, id, recordingOf(fields))
  expect([response.status, (await response.json()).error.message]).toEqual([400, expect.stringContaining(field)])
})

test("a recording goes with its user's erasure, and with the retention period", async () => {
  const receiver = await alerting({ retentionDays: 10 })
  await record(receiver, offered({ user: { id: 'ada' } }))
  expect((await receiver.request('DELETE', '/api/projects/default/users/ada')).ok).toBe(true)
  expect(await testOf(receiver)).toMatch(/^404 .*No recording is kept/)

  await record(receiver, offered({ message: 'Another fault' }))
  receiver.clock.advance(9 * DAY)
  await receiver.send(offered({ message: 'Another fault' }))
  await receiver.expire()
  expect(await testOf(receiver, 2)).toContain('@playwright/test')
  receiver.clock.advance(2 * DAY)
  await receiver.expire()
  expect(await testOf(receiver, 2)).toMatch(/^404 .*No recording is kept/)
})

test('a mail waits for the recording, but for no more than five seconds', async () => {
  const receiver = await alerting()
  const [id] = await wantedOf(receiver, [offered(), offered({ message: 'Never recorded' })])
  await expect
    .poll(async () => (await receiver.history()).map(({ reason }) => reason))
    .toEqual([expect.stringContaining('recording'), expect.stringContaining('recording')])
  await sendRecording(receiver, id)
  await receiver.later(SECOND)
  await expect
    .poll(() => receiver.channel.alerts)
    .toMatchObject([{ text: expect.stringContaining('vue-witness reproduce 1') }])
  await receiver.later(5 * SECOND)
  await receiver.settled()
  expect(receiver.channel.alerts[1].text).not.toContain('reproduce')
})

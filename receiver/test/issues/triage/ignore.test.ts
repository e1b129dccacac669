import { expect, test } from 'vitest'
import { reopenDueIssues } from '../../../src/issues/triage/reopen-ignored.ts'
import { HOUR, toIso } from '../../../src/time/units.ts'
import { alerting, fault } from '../../alerts/support.ts'
import { change, refusal } from './support.ts'

async function ignoring(untilOf, fields = {}) {
  const receiver = await alerting()
  await receiver.send(fault('a', fields))
  await receiver.settled()
  receiver.channel.alerts.length = 0
  await change(receiver, [1], { status: 'ignored', until: untilOf(receiver.clock.now()) })
  return { ...receiver, issue: () => receiver.get('/api/issues/1') }
}

test('an issue that is ignored for a count opens with the last of those reports, and alerts once', async () => {
  const receiver = await ignoring(() => ({ count: 5 }))
  await receiver.send([fault('a', { count: 3 }), fault('a', { release: 'r2' })])
  expect(await receiver.issue()).toMatchObject({ status: 'ignored', until: { time: null, count: 1 } })
  await receiver.send(fault('a'))
  expect(await receiver.issue()).toMatchObject({ status: 'open', until: null })
  await receiver.send(fault('a'))
  await receiver.settled()
  expect(receiver.channel.alerts).toMatchObject([
    { type: 'returned', wasIgnored: true, text: expect.stringContaining('was ignored') },
  ])
  expect((await receiver.get('/api/issues/1/history')).entries).toMatchObject([
    { type: 'returned', wasIgnored: true, by: null },
    { type: 'ignored', until: { count: 5 } },
  ])
})

test('one that is ignored until a time alerts then, with no report, and also as a warning', async () => {
  const receiver = await ignoring((now) => ({ time: toIso(now + HOUR), count: 100 }), { level: 'warning' })
  receiver.clock.advance(HOUR - 1)
  await receiver.send(fault('a', { level: 'warning' }))
  expect((await receiver.issue()).status).toBe('ignored')
  receiver.clock.advance(1)
  await expect.poll(() => receiver.channel.types).toEqual(['returned'])
  expect(await receiver.issue()).toMatchObject({ status: 'open', until: null })
})

test.each(['ignored', 'resolved'])('setting it to plainly %s ends the limit', async (status) => {
  const receiver = await ignoring((now) => ({ time: toIso(now + HOUR) }))
  await change(receiver, [1], { status })
  receiver.clock.advance(HOUR)
  await reopenDueIssues(receiver.context, { onIssueEvents: () => expect.unreachable() })
  expect(await receiver.issue()).toMatchObject({ status, until: null })
})

test('a limit that could not work is refused', async () => {
  const receiver = await ignoring(() => null)
  const refused = (fields) => refusal(receiver, 'PATCH', '/api/issues', { ids: [1], status: 'ignored', ...fields })
  expect(await refused({ until: {} })).toMatch(/^400.*a time, a count or both/)
  expect(await refused({ until: { count: 0 } })).toMatch(/^400.*until\.count/)
  expect(await refused({ until: { time: 'Monday' } })).toMatch(/^400.*ISO 8601/)
  expect(await refused({ until: { time: '2020-01-01T00:00:00+01:00' } })).toMatch(/^400.*later than now/)
  expect(await refused({ status: 'open', until: { count: 1 } })).toMatch(/^400.*only with the status "ignored"/)
  expect(await refused({ status: undefined })).toMatch(/^400.*unless there is an assignee/)
})

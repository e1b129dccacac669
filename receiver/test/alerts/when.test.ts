import { describe, expect, test } from 'vitest'
import { countAlerts } from '../../src/alerts/history/counts.ts'
import { queueSpikes } from '../../src/alerts/queue/spikes.ts'
import { queueSummaries } from '../../src/alerts/queue/summary.ts'
import { DAY, HOUR, MINUTE, SECOND } from '../../src/time/units.ts'
import { alerting, fault, recorder, sendMany, testInbox } from './support.ts'

test('5,000 repeats give one mail, also across a restart', async () => {
  const inbox = await testInbox()
  const first = await alerting(inbox.settings)
  await sendMany(first, 2500, () => fault('again'))
  await first.settled()
  await first.close()
  const second = await alerting({ ...inbox.settings, ...first.storage }, first.clock)
  await sendMany(second, 2500, () => fault('again'))
  await second.run(queueSpikes)
  await second.settled()

  expect(await second.issues()).toMatchObject([{ count: 5000 }])
  expect(inbox.mails.map(({ subject }) => subject)).toEqual(['[production] again'])
})

test('500 distinct faults give 10 mails and one summary of the rest, also across a restart', async () => {
  const inbox = await testInbox()
  const first = await alerting(inbox.settings)
  await sendMany(first, 250, (index) => fault(`early ${index}`))
  await first.close()
  const second = await alerting({ ...inbox.settings, ...first.storage }, first.clock)
  await sendMany(second, 250, (index) => fault(`late ${index}`, index === 249 ? { level: 'fatal', count: 3 } : {}))
  await second.run(queueSummaries)
  await second.settled()
  expect(inbox.mails).toHaveLength(10)
  expect(await countAlerts(second.context)).toEqual({ waiting: 0, held: 490, failed: 0, channelsDown: 0 })

  await second.later(30 * SECOND)
  await expect.poll(() => inbox.mails).toHaveLength(11)
  const { subject, text } = inbox.mails[10]
  expect(subject).toBe('[production] 490 more issues, in one summary')
  expect(text).toContain('490 more issues, with 492 reports')
  expect(text.match(/^ +\* .*/gm)).toHaveLength(50)
  expect(text.match(/^ +\* .*/m)[0]).toContain('[fatal] late 249')
  expect(text).toContain('And 440 more issues, with 440 reports.')
  expect((await second.get('/api/alerts')).held).toBe(0)
})

test('the limit is per project and environment, and a summary comes at most once an hour', async () => {
  const receiver = await alerting({ alertsPerHour: 1, projects: { admin: {} } })
  const step = async (milliseconds) => {
    receiver.clock.advance(milliseconds)
    await receiver.run(queueSummaries)
    await receiver.settled()
    return receiver.channel.alerts.splice(0).map(({ subject }) => subject)
  }
  await receiver.send([fault('a'), fault('b'), fault('ignored'), fault('c', { environment: 'uat' })])
  await receiver.send(fault('d'), 'admin')
  await receiver.setStatus('ignored', { status: 'ignored' })
  expect(await step(0)).toEqual(['[production] a', '[uat] c', '[admin production] d'])
  expect(await step(MINUTE)).toEqual(['[production] 1 more issue, in one summary'])

  await receiver.send([fault('e'), fault('f')])
  expect(await step(58 * MINUTE)).toEqual([])
  expect(await step(2 * MINUTE)).toEqual(['[production] 2 more issues, in one summary'])
  await receiver.send(fault('g'))
  expect(await step(0)).toEqual(['[production] g'])
})

test('a burst that never pauses still gets its summary', async () => {
  const receiver = await alerting({ alertsPerHour: 1 })
  for (let step = 0; step <= 31; step++) {
    await receiver.send(fault(`step ${step}`))
    receiver.clock.advance(20 * SECOND)
  }
  await expect.poll(() => receiver.channel.types).toEqual(['new', 'summary'])
})

test('a long outage ends in a few mails and a summary, not in a flood', async () => {
  const channel = recorder({ fault: 'down' })
  const receiver = await alerting({ alertsPerHour: 2, channels: { channel } })
  for (let hour = 0; hour < 5; hour++) {
    await receiver.send([fault(`a${hour}`), fault(`b${hour}`)])
    receiver.clock.advance(HOUR + MINUTE)
    await receiver.run(queueSummaries)
  }
  channel.fault = ''
  await expect.poll(() => receiver.later(MINUTE).then(() => channel.alerts)).toHaveLength(4)
  expect(channel.alerts.map(({ type, issueCount }) => issueCount ?? type).sort()).toEqual([2, 6, 'new', 'new'])
})

test('warnings and browser extensions are silent, until a warning becomes an error', async () => {
  const receiver = await alerting()
  const stack = 'Error: x\n    at run (chrome-extension://abcdef/content.js:1:5)'
  await receiver.send([fault('slow', { level: 'warning' }), fault('note', { level: 'info' }), { message: 'x', stack }])
  expect(await receiver.history()).toEqual([])
  await receiver.send(fault('slow'))
  await receiver.send(fault('slow'))
  await receiver.settled()
  expect(receiver.channel.types).toEqual(['escalated'])
})

test('a resolved issue that returns is mailed in its thread, but not from an older release, nor once ignored', async () => {
  const inbox = await testInbox()
  const receiver = await alerting(inbox.settings)
  await receiver.send(fault('flaky', { release: '1.0.0' }))
  const first = await inbox.next()
  await receiver.setStatus('flaky', { status: 'resolved', fixedIn: '1.1.0' })
  await receiver.send(fault('flaky', { release: '1.0.0' }))
  expect(await receiver.history()).toHaveLength(1)

  await receiver.send(fault('flaky', { release: '1.1.0' }))
  const second = await inbox.next()
  expect(second).toMatchObject({
    subject: '[production] [returned] flaky',
    inReplyTo: first.messageId,
    references: first.messageId,
  })
  expect(second.messageId).not.toBe(first.messageId)
  expect(second.text).toContain('is back in release 1.1.0')

  await receiver.setStatus('flaky', { status: 'ignored' })
  await receiver.send(fault('flaky', { release: '1.2.0', level: 'fatal' }))
  expect(await receiver.history()).toHaveLength(2)
})

test('an alert is cancelled if its issue is ignored before it can go', async () => {
  const channel = recorder({ fault: 'down' })
  const receiver = await alerting({ channels: { channel } })
  await receiver.send(fault('noise'))
  await expect.poll(receiver.health).toMatchObject({ channel: { state: 'down' } })
  await receiver.setStatus('noise', { status: 'ignored' })
  channel.fault = ''
  await receiver.drained()
  expect(await receiver.history()).toMatchObject([
    { state: 'cancelled', reason: 'Its issue was ignored before it went.', canRetry: false },
  ])
  expect(channel.alerts).toEqual([])
})

describe('a jump in an issue’s rate', () => {
  async function spikesAfter(counts, prepare = async (_receiver) => {}) {
    const receiver = await alerting()
    for (const [hour, count] of counts.entries()) {
      receiver.clock.advance(HOUR)
      if (hour === counts.length - 1) await prepare(receiver)
      if (count > 0) await receiver.send(fault('busy', { count }))
      await receiver.run(queueSpikes)
    }
    await receiver.settled()
    return receiver.channel.alerts.filter(({ type }) => type === 'spike')
  }

  test('is one alert, with both rates', async () => {
    const [spike, ...others] = await spikesAfter([3, 4, 5, 3, 400, 900, 900, 5000])
    expect(others).toEqual([])
    expect(spike.text).toContain('400 reports within an hour, where 5 is usual.')
  })

  test.each([
    ['a steady high rate', [500, 600, 550, 700, 900]],
    ['a few reports of a rare issue', [1, 0, 0, 0, 0, 40]],
    ['the first hours of a new issue', [1, 800, 800, 800, 800]],
    ['a rush that comes every day', [300, ...Array(DAY / HOUR - 1).fill(0), 320]],
  ])('is not seen in %s', async (_name, counts) => expect(await spikesAfter(counts)).toEqual([]))

  test.each(['ignored', 'resolved'])('is no alert of its own for an issue that was %s', async (status) => {
    expect(await spikesAfter([3, 4, 5, 3, 400], (receiver) => receiver.setStatus('busy', { status }))).toEqual([])
  })
})

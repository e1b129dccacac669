import { expect, test } from 'vitest'
import { nextDigestTime, periodStart, queueDigests } from '../../src/alerts/digest/schedule.ts'
import { DAY, HOUR, MINUTE } from '../../src/time/units.ts'
import { testClock } from '../support/clock.ts'
import { alerting, fault, recorder, sendMany, testInbox } from './support.ts'

async function digesting(config, clock) {
  const receiver = await alerting({ digest: '0 8 * * *', ...config }, clock)
  await expect.poll(() => periodStart(receiver.store.db)).toBeDefined()
  async function after(milliseconds) {
    receiver.clock.advance(milliseconds)
    await receiver.run(queueDigests)
    await receiver.settled()
    return receiver.channel.alerts.splice(0).filter(({ type }) => type === 'digest')
  }
  return { ...receiver, after }
}

const figures = ({ issues }) =>
  issues.map(({ issue, count, previousCount, users }) => [issue.title, count, previousCount, users])

test('a digest lists new, returned and frequent issues, with exact figures for its period and the one before', async () => {
  const receiver = await digesting({ digest: '45 8 * * *' }, testClock(Date.UTC(2026, 5, 1, 8, 40)))
  const user = (id) => ({ user: { id } })
  await receiver.send([
    fault('steady', { count: 40, ...user(1) }),
    fault('fixed', { count: 2 }),
    fault('gone'),
    fault('muted'),
  ])
  expect(await receiver.after(5 * MINUTE)).toMatchObject([{ subject: '[production] Digest: 4 new issues, 44 reports' }])

  // Still in the same hour as the reports above.
  await receiver.setStatus('fixed', { status: 'resolved' })
  await receiver.setStatus('muted', { status: 'ignored' })
  await receiver.send([
    fault('steady', { count: 9, ...user(2) }),
    fault('steady', { release: 'next', ...user(2) }),
    fault('steady', user(3)),
    fault('fixed'),
    fault('muted', { count: 99 }),
    fault('slow image', { level: 'warning', count: 5 }),
  ])
  const [digest] = await receiver.after(DAY)
  const [section] = digest.sections
  expect(figures(section.new)).toEqual([['slow image', 5, 0, 0]])
  expect(figures(section.returned)).toEqual([['fixed', 1, 2, 0]])
  expect(figures(section.frequent)).toEqual([['steady', 11, 40, 2]])
  expect(digest.text).toContain('17 reports in 3 issues, down from 43.')
  expect(digest.text).toContain(
    `11 reports · 2 users · down from 40\n    ${receiver.url}/#/issues/${section.frequent.issues[0].issue.id}`,
  )

  expect(await receiver.after(DAY)).toEqual([])
  await receiver.send(fault('steady'))
  expect(figures((await receiver.after(DAY))[0].sections[0].frequent)).toEqual([['steady', 1, 0, 0]])
})

test.each([
  ['2026-03-28T07:00:00Z', 23, '28 Mar, 08:00 to 29 Mar, 08:00 CEST'],
  ['2026-10-24T06:00:00Z', 25, '24 Oct, 08:00 to 25 Oct, 08:00 CET'],
])('from %s, over a change of the clocks, the next digest is mailed after %i hours', async (start, hours, period) => {
  const inbox = await testInbox()
  const receiver = await digesting({ ...inbox.settings, timeZone: 'Europe/Berlin' }, testClock(Date.parse(start)))
  await receiver.send(fault('slow', { level: 'warning' }))
  await receiver.after(hours * HOUR - 1)
  expect(inbox.mails).toEqual([])
  await receiver.after(1)
  expect(inbox.mails).toMatchObject([{ text: expect.stringContaining(period) }])
})

test.each([
  ['30 2 * * *', '2026-03-28T01:30:00Z', ['2026-03-29T01:00', '2026-03-30T00:30']],
  ['30 2 * * *', '2026-10-24T00:30:00Z', ['2026-10-25T00:30', '2026-10-26T01:30']],
  ['30 2,14 * * *', '2026-10-24T12:30:00Z', ['2026-10-25T00:30', '2026-10-25T13:30']],
])('"%s" is due once at a time that the clocks skip or repeat, from %s', (schedule, start, expected) => {
  const first = nextDigestTime(schedule, 'Europe/Berlin', Date.parse(start))
  const second = nextDigestTime(schedule, 'Europe/Berlin', first + 1500)
  expect([first, second].map((time) => new Date(time).toISOString().slice(0, 16))).toEqual(expected)
})

test.each([
  ['Asia/Kolkata', '0 8 * * *', '02:30:00'],
  ['Asia/Kathmandu', '0 8 * * *', '02:15:00'],
  ['UTC', '20 8 * * *', '08:20:00'],
  ['UTC', '0 8 * * *', '08:00:05'],
])('in %s at "%s", a digest made at %s UTC shares no timing with the next', async (timeZone, digest, time) => {
  const receiver = await digesting({ timeZone, digest }, testClock(Date.parse(`2026-06-01T${time}Z`)))
  const view = (count) =>
    receiver.request('POST', '/api/projects/default/performance', { views: Array(count).fill('/') })
  async function viewsAfter(wait) {
    await receiver.send(fault('slow', { level: 'warning' }))
    const [{ sections }] = await receiver.after(wait)
    return parseInt(sections[0].performance[0] ?? '0')
  }
  await view(1)
  receiver.clock.advance(DAY - 1000)
  await view(10)
  const first = await viewsAfter(1000)
  await view(100)
  expect(first + (await viewsAfter(DAY))).toBe(111)
})

test('periods missed while the receiver was down are sent once when it is back', async () => {
  const first = await digesting()
  await first.send(fault('slow', { level: 'warning' }))
  await first.close()
  first.clock.advance(3 * DAY)
  const second = await digesting(first.storage, first.clock)
  await expect.poll(() => second.channel.types).toEqual(['digest'])
  await second.send(fault('slow', { level: 'warning' }))
  expect(await second.after(HOUR)).toHaveLength(1)
})

test('each audience gets one digest of its environments, whatever the rules say of paths and levels', async () => {
  const [team, qa] = [recorder(), recorder()]
  const rules = [
    { level: 'error', channels: [] },
    { environment: 'preview-*', channels: [] },
    { environment: 'uat', channels: ['qa'] },
    { channels: ['team'] },
  ]
  const receiver = await digesting({ channels: { team, qa }, rules })
  await receiver.send(
    ['production', 'production', 'canary', 'uat', 'preview-7'].map((environment) => fault('x', { environment })),
  )
  await receiver.after(DAY)
  const environments = ({ alerts }) => alerts.map(({ sections }) => sections.map(({ environment }) => environment))
  expect([environments(team), environments(qa)]).toEqual([[['production', 'canary']], [['uat']]])
})

test("busier environments don't take production's place in the digest", async () => {
  const receiver = await digesting()
  await sendMany(receiver, 10, (n) => fault('x', { environment: `e${n}`, level: 'info', count: 100 }))
  await receiver.send(fault('real', { level: 'warning' }))
  const [{ sections }] = await receiver.after(DAY)
  expect(sections[0]).toMatchObject({ environment: 'production', new: { issues: [{ issue: { title: 'real' } }] } })
})

test('a digest that is stopped midway is taken up again, and each report is in exactly one', async () => {
  const receiver = await digesting({ digest: false })
  await sendMany(receiver, 600, (index) => fault(index, { level: 'warning' }))
  receiver.clock.advance(DAY)
  const { context } = receiver
  const due = { ...context, config: { ...context.config, digest: '0 8 * * *' }, rules: () => ({}) }

  // The receiver's own job finishes a period whose end has been noted.
  const stopping = new AbortController()
  const write = (work) => context.store.write(work).finally(() => stopping.abort())
  await queueDigests({ ...due, store: { ...context.store, write }, stopping: stopping.signal })
  await receiver.send([fault(0, { level: 'warning' }), fault(599, { level: 'warning' })])
  const [first] = await receiver.after(0)
  receiver.clock.advance(DAY)
  await queueDigests(due)
  const [second] = await receiver.after(0)

  expect(first.sections[0].new).toMatchObject({ issueCount: 600, issues: { length: 10 } })
  expect(first.sections[0].reportCount + second.sections[0].reportCount).toBe(602)
  expect(second.sections[0].previousReportCount).toBe(first.sections[0].reportCount)
})

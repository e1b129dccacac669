import { expect, test } from 'vitest'
import { DAY, HOUR } from '../../src/time/units.ts'
import { fault } from '../alerts/support.ts'
import { API } from '../releases/support.ts'
import { sentryReceiver } from '../sentry/support.ts'
import { visitedReceiver } from './support.ts'

const CRAWLER = 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)'

test('a visit fails once, whatever it meets, and not for noise or a warning', async () => {
  const receiver = await visitedReceiver({ projects: { default: { noise: ['harmless'] } } })
  await receiver.visits(10, 'a')
  const from = (visit, title, fields) => fault(title, { release: 'a', visit, ...fields })
  await receiver.send([from('1', 'total', { count: 30 }), from('1', 'total'), from('1', 'price')])
  await receiver.send([from('1', 'stock'), from('2', 'harmless'), from('3', 'total', { level: 'warning' })])
  await receiver.send(from(undefined, 'export', { capture: 'server' }))
  expect((await receiver.release('a')).health).toEqual({ visits: 10, failedVisits: 1, verdict: 'unknown' })
  await receiver.send(from('3', 'total'))
  expect((await receiver.release('a')).health.failedVisits).toBe(2)
})

test("a visit's id is not stored with its report", async () => {
  const receiver = await visitedReceiver()
  await receiver.send(fault('total', { release: 'a', visit: 'marker-of-the-visit' }))
  const stored = JSON.stringify(await receiver.store.db.selectFrom('reports').selectAll().execute())
  expect(stored).toContain('total')
  expect(stored).not.toContain('marker')
})

test("crawlers, the project's own probes and second messages count as no visit", async () => {
  const receiver = await visitedReceiver({ projects: { default: { noise: [{ userAgent: 'ShopProbe' }] } } })
  for (const agent of [CRAWLER, 'ShopProbe/1', 'Mozilla/5.0 Firefox/153.0'])
    expect((await receiver.postVisit({ release: 'a', first: true }, { 'user-agent': agent })).status).toBe(202)
  await receiver.postVisit({ release: 'a', routes: ['/orders/:id'] })
  expect((await receiver.release('a')).health.visits).toBe(1)
})

test('a lower sample rate does not make a release look better', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(200, 'a', { total: 80 })
  await receiver.visits(400, 'b', { total: 40 }, { sampleRate: 0.25 })
  expect((await receiver.release('b')).health).toEqual({ visits: 400, failedVisits: 160, verdict: 'same' })
  const { issues } = await receiver.get(`${API}/releases/${(await receiver.release('b')).id}`)
  expect(issues).toMatchObject([{ reports: 40, visits: 160, previousVisits: 80 }])
})

test('a sample rate of next to nothing counts as none', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(1, 'a', { total: 1 }, { sampleRate: Number.MIN_VALUE })
  expect((await receiver.release('a')).health).toEqual({ visits: 1, failedVisits: 0, verdict: 'unknown' })
})

test('visits past their rate, or their new releases, leave the room of errors alone', async () => {
  const receiver = await visitedReceiver({ rateLimit: 60, newReleasesPerHour: 2 })
  await receiver.build('next')
  const statuses = []
  for (let n = 0; n < 52; n++) statuses.push((await receiver.postVisit({ release: `junk${n}`, first: true })).status)
  expect(statuses.slice(49)).toEqual([202, 429, 429])
  expect((await receiver.postVisit({ release: 'next', first: true })).status).toBe(202)
  for (let n = 0; n < 10; n++) statuses.push((await receiver.postVisit({ release: 'next', first: true })).status)
  expect(statuses.at(-1)).toBe(429)
  expect((await receiver.post(fault('total', { release: 'other' }))).status).toBe(202)
})

test.each([
  [{ first: 'yes' }, 'first'],
  [{ routes: Array(51).fill('/') }, 'routes'],
  [{ sampleRate: 2 }, 'sampleRate'],
])('the message %j is refused with its cause', async (message, field) => {
  const answer = await (await visitedReceiver()).postVisit(message)
  expect([answer.status, (await answer.json()).error.message]).toEqual([400, expect.stringContaining(field)])
})

test('adoption has the visits of each release by hour, until they expire', async () => {
  const receiver = await visitedReceiver({ retentionDays: 2 })
  await receiver.visits(5, 'a')
  receiver.clock.advance(HOUR)
  await receiver.visits(2, 'a')
  await receiver.visits(3, 'b')
  const { releases, total } = await receiver.get(`${API}/adoption?period=24h`)
  expect(releases.map(({ name, visits }) => [name, ...visits.slice(-2)])).toEqual([
    ['a', 5, 2],
    ['b', 0, 3],
  ])
  expect(total.slice(-3)).toEqual([0, 5, 5])
  receiver.clock.advance(3 * DAY)
  await receiver.expire()
  expect((await receiver.get(`${API}/adoption`)).releases).toEqual([])
})

test("Sentry's sessions count as visits, one by one or summed up, and its missing release has no name", async () => {
  const { deliver, get } = await sentryReceiver()
  const send = (type, item) => deliver([{}, { type }, item].map((part) => JSON.stringify(part)).join('\n'))
  const attrs = { release: 'a', environment: 'production' }
  for (const sid of ['1', '2']) await send('session', { sid, init: true, status: 'ok', errors: 0, attrs })
  for (const status of ['ok', 'crashed']) await send('session', { sid: '2', init: false, status, errors: 1, attrs })
  await send('sessions', { attrs, aggregates: [{ exited: 5, errored: 1 }, { crashed: 2 }] })
  await send('session', { sid: '3', init: true, attrs: { release: 'undefined' } })
  expect((await get(`${API}/releases`)).releases).toMatchObject([
    { name: null, health: { visits: 1 } },
    { name: 'a', state: 'live', health: { visits: 10, failedVisits: 4 } },
  ])
})

test('sessions past their rate are dropped with no refusal, which would silence the SDK', async () => {
  const { deliver, get } = await sentryReceiver({ rateLimit: 2 })
  for (let n = 0; n < 4; n++) expect((await deliver('{}\n{"type":"session"}\n{"init":true}')).status).toBe(200)
  expect((await get(`${API}/releases`)).releases).toMatchObject([{ health: { visits: 2 } }])
})

import { expect, test } from 'vitest'
import { HOUR } from '../../src/time/units.ts'
import { fault, sendMany } from '../alerts/support.ts'
import { agentOf, partsOf } from '../mcp/support.ts'
import { visitedReceiver } from './support.ts'

const ORDER = { route: '/orders/:id' }

test('only visits to the route of a fault prove its fix, and agents are told the same', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(100, 'a')
  await receiver.visits(50, 'a', { total: 10 }, ORDER)
  const fix = async () => (await receiver.issue('total')).fix
  expect(await fix()).toBeNull()
  await receiver.setStatus('total', { status: 'resolved', fixedInNext: true })

  await receiver.visits(200, 'b')
  await receiver.visits(5, 'b', {}, ORDER)
  expect(await fix()).toEqual({ release: 'b', visits: 5, routes: ['/orders/:id'], expected: 1, verdict: 'unknown' })
  await receiver.visits(45, 'c', {}, ORDER)
  expect(await fix()).toMatchObject({ release: 'b', visits: 50, expected: 10, verdict: 'holds' })

  const { call } = await agentOf(receiver, { scopes: ['read'] })
  const text = await call('get_issue', { id: 1 })
  expect(text).toContain('Proof of the fix: None in 50 visits, where 10 were expected.')
  expect(partsOf(text).reported.fix).toEqual({ release: 'b', countedRoutes: ['/orders/:id'] })
  const [, b] = partsOf(await call('list_releases')).reported.releases
  expect(b).toMatchObject({ name: 'b', state: 'replaced', health: { visits: 205, verdict: 'better' } })
  expect(partsOf(await call('get_release', { release: 'b' })).reported.issues).toMatchObject([{ id: 1, trend: 'gone' }])
})

test('a fault that one visitor met again and again takes far more visits to prove fixed', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(100, 'a')
  await sendMany(receiver, 80, () => fault('total', { release: 'a', visit: 'one' }))
  await receiver.setStatus('total', { status: 'resolved', fixedInNext: true })
  await receiver.visits(400, 'b')
  expect((await receiver.issue('total')).fix).toMatchObject({ visits: 400, expected: 4, verdict: 'unknown' })
})

test('reports with no visit id prove no more than the visits that are known to have failed', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(100, 'a', { price: 1 })
  await sendMany(receiver, 30, () => fault('total', { release: 'a' }))
  await receiver.setStatus('total', { status: 'resolved', fixedInNext: true })
  await receiver.visits(100, 'b')
  expect((await receiver.issue('total')).fix).toMatchObject({ expected: 1, verdict: 'unknown' })
})

test.each(['a', undefined])('a fix with no deploy is proven by later visits to the release %s', async (release) => {
  const receiver = await visitedReceiver()
  await receiver.visits(50, release, { total: 20 })
  await receiver.setStatus('total', { status: 'resolved' })
  expect((await receiver.issue('total')).fix).toMatchObject({ visits: 0, verdict: 'unknown' })
  receiver.clock.advance(HOUR)
  await receiver.visits(50, release)
  expect((await receiver.issue('total')).fix).toMatchObject({ visits: 50, expected: 20, verdict: 'holds' })
})

test("visits prove nothing of a server's fault", async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(50, 'a')
  await sendMany(receiver, 40, () => fault('export', { release: 'a', capture: 'process' }))
  await receiver.setStatus('export', { status: 'resolved', fixedInNext: true })
  await receiver.visits(100, 'b')
  expect((await receiver.issue('export')).fix).toMatchObject({ release: 'b', visits: 0, verdict: 'unknown' })
})

test.each([
  ['that was rare in several releases is judged by them all', [2, 2, 2], { expected: 12, verdict: 'holds' }],
  ['that a first fix made rare is judged by what was left', [50, 1], { expected: 6, verdict: 'unknown' }],
])('a fault %s', async (_name, failures, fix) => {
  const receiver = await visitedReceiver()
  for (const [index, total] of failures.entries()) await receiver.visits(50, `1.${index}`, { total })
  await receiver.setStatus('total', { status: 'resolved', fixedInNext: true })
  await receiver.visits(300, '2.0')
  expect((await receiver.issue('total')).fix).toMatchObject(fix)
})

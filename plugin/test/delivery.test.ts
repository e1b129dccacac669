import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { testCore } from './support/core.ts'

const MINUTE = 60_000
const DAY = 24 * 60 * MINUTE
const offline = (times: number) => Array(times).fill(new TypeError('Failed to fetch'))
const refusal = (status: number, retryAfter = '') =>
  new Response(null, { status, headers: { 'retry-after': retryAfter } })

test('a failed send is retried within 2 s, then ever more slowly, and not for ever', async () => {
  const { client, requests } = testCore({}, offline(100))
  client.captureMessage('lost')
  await vi.advanceTimersByTimeAsync(DAY)
  const waits = requests.slice(1).map(({ time }, index) => time - requests[index].time)
  expect(requests).toHaveLength(20)
  expect(waits[0]).toBeLessThanOrEqual(2000)
  expect(waits[3]).toBeGreaterThan(10_000)
  expect(Math.max(...waits)).toBe(MINUTE)
})

test.each([
  ['seconds', () => '300'],
  ['a date', () => new Date(Date.now() + 302_000).toUTCString()],
])('Retry-After in %s holds back even a flush', async (_, header) => {
  const { client, requests } = testCore({}, [refusal(429, header())])
  client.captureMessage('limited')
  expect(await client.flush()).toBe(false)
  expect(await client.flush()).toBe(false)
  await vi.advanceTimersByTimeAsync(299_000)
  expect(requests).toHaveLength(1)
  await vi.advanceTimersByTimeAsync(MINUTE)
  expect(requests).toHaveLength(2)
})

test('what the receiver will never take is not sent again', async () => {
  const { client, requests } = testCore({}, [refusal(404)])
  client.captureMessage('unknown project')
  await vi.advanceTimersByTimeAsync(DAY)
  expect(requests).toHaveLength(1)
})

test('a report is given up before the receiver could forget its id', async () => {
  const { client, requests } = testCore({}, offline(1))
  client.captureMessage('old')
  await client.flush()
  vi.setSystemTime(Date.now() + 4 * DAY)
  expect(await client.flush()).toBe(true)
  expect(requests).toHaveLength(1)
})

test('whatever fails, an id keeps its count, and the counts add up', async () => {
  const step = fc.record({ message: fc.constantFrom('a', 'b'), wait: fc.nat(3000) })
  const scenario = fc.asyncProperty(fc.array(step), fc.array(fc.boolean()), async (steps, failures) => {
    const { client, sent } = testCore(
      {},
      failures.map((fails) => refusal(fails ? 503 : 202)),
    )
    for (const { message, wait } of steps) {
      client.captureMessage(message)
      await vi.advanceTimersByTimeAsync(wait)
    }
    await vi.advanceTimersByTimeAsync(DAY)
    const counts = new Map()
    for (const { id, count = 1 } of await sent()) {
      expect(counts.get(id) ?? count).toBe(count)
      counts.set(id, count)
    }
    expect([...counts.values()].reduce((sum, count) => sum + count, 0)).toBe(steps.length)
  })
  await fc.assert(scenario, { seed: 1, numRuns: 50 })
})

test("different users' errors are not folded together", async () => {
  const { client, sent } = testCore()
  for (const id of [1, 1, 2]) {
    client.setUser({ id })
    client.captureMessage('same')
  }
  expect(await sent()).toMatchObject([{ user: { id: 1 }, count: 2 }, { user: { id: 2 } }])
})

test('distinct faults are limited, warnings leave room for errors, and repeats still count', async () => {
  const { client, sent } = testCore({ maxFaultsPerMinute: 4 })
  for (const level of ['warning', 'error'] as const) {
    for (let index = 0; index < 10; index++) client.captureMessage(`${level} ${index}`, level)
  }
  await client.flush()
  client.captureMessage('error 0', 'error')
  await vi.advanceTimersByTimeAsync(MINUTE + 1)
  client.captureMessage('next minute')
  const messages = (await sent()).map(({ message }) => message)
  expect(messages).toEqual(['warning 0', 'warning 1', 'error 0', 'error 1', 'error 0', 'next minute'])
})

test('the queue keeps the newest 100, and sends them in batches under 64 KiB', async () => {
  const { client, sent, requests } = testCore({ maxFaultsPerMinute: Infinity })
  for (let index = 0; index < 150; index++) client.captureMessage(`${index}`, { data: { text: '漢'.repeat(1000) } })
  expect((await sent()).map(({ message }) => Number(message))).toEqual(
    Array.from({ length: 100 }, (_, index) => 50 + index),
  )
  expect(Math.max(...requests.map(({ bytes }) => bytes))).toBeLessThan(65_536)
})

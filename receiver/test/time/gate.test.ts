import { setImmediate as nextTurn } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { createGate, createGates } from '../../src/time/gate.ts'

test('a party that comes late goes before the rest of one that brought much', async () => {
  const gate = createGate(1)
  const order = []
  const bring = (names) => Promise.all(names.map((name) => gate.pass(names, 1, () => order.push(name))))
  await Promise.all([bring(['a1', 'a2', 'a3', 'a4']), bring(['b1', 'b2'])])
  expect(order).toEqual(['a1', 'b1', 'a2', 'b2', 'a3', 'a4'])
})

test('the event loop turns once the capacity is used, even for work that ends at once', async () => {
  const gate = createGate(10)
  let done = 0
  const between = nextTurn().then(() => done)
  await Promise.all(Array.from({ length: 6 }, () => gate.pass({}, 5, () => done++)))
  expect([await between, done]).toEqual([2, 6])
})

test('work that fails gives its room back, and work above the capacity still runs', async () => {
  const gate = createGate(1)
  const failing = gate.pass({}, 9, () => Promise.reject(new Error('lost')))
  const next = gate.pass({}, 9, () => 'done')
  await expect(failing).rejects.toThrow('lost')
  expect(await next).toBe('done')
})

test('a key that has filled its own gate holds up no other key', async () => {
  const gateOf = createGates(1)
  const started = []
  let finish
  const blocking = new Promise((resolve) => (finish = resolve))
  const passing = [...'aab'].map((key) => gateOf(key).pass(key, 1, () => (started.push(key), blocking)))
  expect(started).toEqual(['a', 'b'])
  finish()
  await Promise.all(passing)
  expect(started).toEqual(['a', 'b', 'a'])
})

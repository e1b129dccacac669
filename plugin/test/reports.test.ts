import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { annotate } from '../src/core/annotate.ts'
import { snapshot } from '../src/core/snapshot.ts'
import { testCore } from './support/core.ts'

function spyOnConsole(method: 'debug' | 'warn' | 'error') {
  const spy = vi.spyOn(console, method).mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  return spy
}

test('annotations from each level of the stack, and from causes, arrive in one report', async () => {
  const { client, sent } = testCore()
  const inner = annotate(Object.freeze(new Error('declined')), { data: { card: 'visa', step: 1 }, level: 'warning' })
  annotate(inner, { data: { order: 12 }, level: 'fatal' })
  client.captureError(annotate(new Error('checkout', { cause: inner }), { data: { step: 2 } }))
  expect(await sent()).toMatchObject([{ level: 'fatal', data: { card: 'visa', order: 12, step: 2 } }])
})

test('causes end at a cycle, and at ten', async () => {
  const { client, sent } = testCore()
  const loop = new Error('loop')
  loop.cause = loop
  client.captureError(loop)
  client.captureError(new AggregateError(Array.from({ length: 50 }, () => new Error('member'))))
  expect((await sent()).map(({ causes }) => causes.length)).toEqual([0, 10])
})

test('a value that resists being read is still reported', async () => {
  const { client, sent } = testCore()
  const { proxy, revoke } = Proxy.revocable({}, {})
  revoke()
  for (const thrown of [proxy, Symbol('odd'), 10n, Object.create(null)]) client.captureError(thrown)
  expect((await sent()).map(({ message }) => message)).toEqual(['[Unreadable]', 'Symbol(odd)', '10', '{}'])
})

test('arguments that are no options cannot spoil the queue', async () => {
  const { client, sent } = testCore()
  const instance = { message: 'not this' }
  instance.self = instance
  client.captureError(new Error('kept'), Object.assign(instance, { fingerprint: [1n], capture: instance }))
  expect(await sent()).toMatchObject([{ message: 'kept' }])
})

test('any value becomes bounded JSON', () => {
  const anything = fc.anything({ withBigInt: true, withDate: true, withMap: true, withTypedArray: true })
  fc.assert(
    fc.property(anything, (value) => JSON.stringify(snapshot({ value })).length < 20_000),
    { seed: 1 },
  )
  const wide = Object.fromEntries(
    Array.from({ length: 10_000 }, (_, index) => [index, Array(100).fill('x'.repeat(5000))]),
  )
  expect(JSON.stringify(snapshot(wide)).length).toBeLessThan(20_000)
})

test('ignore matches the message or the name, also with a global pattern', async () => {
  const { client, sent } = testCore({ ignore: ['Network', /^cancel/g, /^RangeError:/] })
  for (const message of ['A Network error', 'cancelled', 'cancelled', 'kept']) client.captureError(new Error(message))
  client.captureError(new RangeError('any'))
  expect(await sent()).toMatchObject([{ message: 'kept' }])
})

test('a sample rate of 0 sends nothing', async () => {
  const { client, sent } = testCore({ sampleRate: 0 })
  expect(client.captureMessage('unlucky')).toBeUndefined()
  expect(await sent()).toEqual([])
})

test('beforeSend can change, replace or drop a report, and its own faults lose nothing', async () => {
  const printed = spyOnConsole('error')
  const { client, sent } = testCore({
    beforeSend(report, thrown) {
      client.captureMessage('from within')
      if (thrown === 'drop') return null
      if (thrown === 'replace') return { ...report, message: 'replaced' }
      if (thrown === 'throw') throw new Error('bug')
      report.breadcrumbs[0].message += '!'
    },
  })
  client.addBreadcrumb('step')
  for (const message of ['change', 'drop', 'replace', 'throw']) client.captureMessage(message)
  const seen = (await sent()).map(({ message, breadcrumbs }) => `${message} ${breadcrumbs[0].message}`)
  expect(seen).toEqual(['change step!', 'replaced step', 'throw step'])
  expect(printed).toHaveBeenCalledExactlyOnceWith(new Error('bug'))
})

test('a flood of one type of breadcrumb leaves the others', async () => {
  const { client, sent } = testCore()
  client.addBreadcrumb({ type: 'click', message: 'pay' })
  for (let index = 0; index < 500; index++) client.addBreadcrumb({ type: 'request', message: `${index}` })
  client.captureMessage('done')
  const [{ breadcrumbs }] = await sent()
  expect(breadcrumbs.map(({ message }) => message)).toEqual([
    'pay',
    ...Array.from({ length: 20 }, (_, index) => `${480 + index}`),
  ])
})

test('in development the logger only prints', async () => {
  const [debug, error] = [spyOnConsole('debug'), spyOnConsole('error')]
  const { client, sent } = testCore({ environment: 'development' })
  client.logger.debug('step', 1)
  client.logger.error('fault')
  expect([debug.mock.calls, error.mock.calls]).toEqual([[['step', 1]], [['fault']]])
  expect(await sent()).toEqual([])
})

test('with no endpoint the client says so, and stays off', async () => {
  const warn = spyOnConsole('warn')
  const { client, sent } = testCore({ endpoint: undefined })
  client.captureMessage('nowhere')
  expect(await sent()).toEqual([])
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('`endpoint`'))
})

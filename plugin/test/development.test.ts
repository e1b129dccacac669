// @vitest-environment happy-dom
import { expect, onTestFinished, test, vi } from 'vitest'
import { createApp, defineAsyncComponent, h, type Component } from 'vue'
import { createWitness } from '../src/index.ts'

/** These tests have no receiver. */
const captures = { visit: false }

function start() {
  const reports = []
  vi.stubEnv('NODE_ENV', 'development')
  const witness = createWitness({
    endpoint: 'https://errors.example.com',
    enabled: true,
    captures,
    beforeSend: (report) => !reports.push(report),
  })
  onTestFinished(async () => void (vi.unstubAllEnvs(), await witness.close()))
  return { witness, reports }
}

/** What a developer sees of an app with this child. */
async function observe(child: Component, prepare = (_app) => {}) {
  const seen: string[] = []
  const spies = (['warn', 'error'] as const).map((method) =>
    vi.spyOn(console, method).mockImplementation((...values) => seen.push(`${method}: ${values.map(String)}`)),
  )
  const app = createApp({ render: () => h(child) })
  prepare(app)
  try {
    app.mount(document.createElement('div'))
  } catch (error) {
    seen.push(`thrown: ${error}`)
  }
  await new Promise((resolve) => setTimeout(resolve))
  for (const spy of spies) spy.mockRestore()
  return seen
}

const fail = () => {
  throw new Error('bug')
}
const Cart = { name: 'Cart', render: () => h('p'), beforeMount: fail }
const lazy = () => defineAsyncComponent({ loader: async () => fail(), errorComponent: { render: () => h('p') } })

test.each([
  ['throws on', () => Cart, 'thrown: Error: bug', 'Cart'],
  ['only logs', lazy, 'error: Error: bug', 'AsyncComponentWrapper'],
])('an error that a development build warns of and %s is left to it, and reported', async (_, child, last, name) => {
  const alone = await observe(child())
  expect(alone).toEqual([expect.stringContaining('Unhandled error during execution of'), last])
  const { witness, reports } = start()
  expect(await observe(child(), (app) => app.use(witness))).toEqual(alone)
  expect(reports).toMatchObject([{ capture: 'vue', component: { name } }])
})

test("in a development build, the app's own handler still takes the error", async () => {
  const { witness, reports } = start()
  const handler = vi.fn()
  expect(await observe(Cart, (app) => (app.use(witness).config.errorHandler = handler))).toEqual([])
  expect(handler).toHaveBeenCalledOnce()
  expect(reports).toHaveLength(1)
})

test('a development build sends nothing and says so once, unless it is enabled or names its environment', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => void (warn.mockRestore(), vi.unstubAllEnvs()))
  async function environmentOf(mode: string, options = {}) {
    vi.stubEnv('NODE_ENV', mode)
    let environment = 'nothing is sent'
    const beforeSend = (report) => ((environment = report.environment), null)
    const witness = createWitness({ endpoint: 'https://errors.example.com', captures, beforeSend, ...options })
    witness.captureError(new Error('slip'))
    await witness.close()
    return environment
  }

  expect(await environmentOf('development', { enabled: false })).toBe('nothing is sent')
  expect(await environmentOf('development', { enabled: true })).toBe('development')
  expect(await environmentOf('development', { environment: 'staging' })).toBe('staging')
  expect(await environmentOf('production')).toBe('production')
  expect(await environmentOf('')).toBe('production')
  expect(warn).not.toHaveBeenCalled()
  expect(await environmentOf('development')).toBe('nothing is sent')
  expect(await environmentOf('development', { enabled: undefined, environment: '' })).toBe('nothing is sent')
  expect(await environmentOf('staging')).toBe('nothing is sent')
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('sends nothing in development'))
})

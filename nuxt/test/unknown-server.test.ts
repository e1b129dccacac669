import { json } from 'node:stream/consumers'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { serveSite } from '../../e2e/support/site.ts'
import { mapPageMeta } from '../src/page-meta.ts'
import { watchNitro } from '../src/runtime/nitro.ts'
import { joinServer, useWitness } from '../src/runtime/use-witness.ts'

afterEach(() => void vi.restoreAllMocks())

function createHooks() {
  const listeners = []
  return {
    hook: (name, listener) => listeners.push({ name, listener }),
    call: (name, ...values) => listeners.forEach((entry) => entry.name === name && entry.listener(...values)),
  }
}

async function start(nitroApp) {
  const reports = []
  const sink = await serveSite('', async (request, response) => {
    reports.push(...(await json(request)))
    return response.writeHead(202).end()
  })
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined)
  const settings = { endpoint: sink.url, environment: 'production', enabled: true, project: 'default', release: '1' }
  watchNitro(nitroApp, settings, { captures: { process: false } })
  onTestFinished(async () => void (await Promise.all([useWitness().close(), sink.close()])))
  return { reports, warnings: () => warn.mock.calls.flat() }
}

const SAID_ONCE = [expect.stringContaining('does not know this server')]

test("with only Nitro's hooks, errors are reported, and never with another visitor's user", async () => {
  const hooks = createHooks()
  const { reports, warnings } = await start({ hooks })
  useWitness().setUser({ id: 'ann' })
  hooks.call('error', new Error('No stock'))
  await useWitness().flush()

  expect(reports.map(({ message, user }) => [message, user])).toEqual([['No stock', undefined]])
  expect(warnings()).toEqual(SAID_ONCE)
})

test('a server with nothing familiar starts', async () => {
  const { warnings } = await start({})
  expect(warnings()).toEqual(SAID_ONCE)
})

test.each([
  ['2', { h3App: { handler: () => 'answer', options: {} } }, ({ h3App }) => h3App.handler({})],
  ['3', { h3: { fetch: () => 'answer' } }, ({ h3 }) => h3.fetch({})],
])('requests that are unlike those of Nitro %s are still answered', async (_version, parts, request) => {
  const { warnings } = await start({ ...parts, hooks: createHooks() })
  expect([request(parts), request(parts)]).toEqual(['answer', 'answer'])
  expect(warnings()).toEqual(SAID_ONCE)
})

test('a page whose payload is unfamiliar is still rendered', async () => {
  const { warnings } = await start({ h3: { fetch() {} }, hooks: createHooks() })
  const hooks = createHooks()
  joinServer({ ...hooks, payload: {}, vueApp: { config: { globalProperties: {} } } } as never)
  hooks.call('app:rendered')
  expect(warnings()).toEqual(SAID_ONCE)
})

test("without Nuxt's own plugin for definePageMeta, the build says once that its lines are lost", () => {
  const warn = vi.fn()
  const plugin = mapPageMeta(warn)
  plugin.options({ plugins: [{ name: 'nuxt:renamed' }] })
  for (const id of ['a.vue?macro=true', 'b.vue?macro=true']) plugin.transform('', id)
  expect(warn.mock.calls).toEqual([[expect.stringContaining('definePageMeta will have no line')]])
})

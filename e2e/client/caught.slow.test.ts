import { join } from 'node:path'
import { build } from 'vite'
import { describe, expect, test } from 'vitest'
import { LIBRARIES, useStage } from './support/stage.ts'

const stage = useStage()

/** A page with a store whose actions fail in several ways, and `call(name)`, which runs one. */
async function openStore(version) {
  const opened = await stage.open(version)
  await opened.run((isPinia) => {
    const actions = {
      save: async () => (await {}).data.note,
      saveAtOnce: () => ({}).draft.note,
      outer: () => call('save'),
      refuse: () => Promise.reject(new TypeError('The note is not valid')),
      parse: () => JSON.parse('<html>'),
      load: () => fetch('/reset'),
    }
    const store = isPinia ? Pinia.createPinia() : new Vuex.Store({ actions })
    if (isPinia) Vue.createApp({}).use(store)
    start({ extensions: [VueWitness[isPinia ? 'piniaActions' : 'vuexActions'](store)], captures: { request: false } })
    window.call = (name) => (isPinia ? Pinia.defineStore('notes', { actions })(store)[name]() : store.dispatch(name))
  }, version === 'pinia')
  return opened
}

describe.each(['pinia', '2.6', '3'] as const)('the store of the page "%s"', (version) => {
  test('a mistake that its caller catches is reported once, and other errors are left to the app', async () => {
    const { run, reports } = await openStore(version)
    const caught = await run(async () => {
      const names = []
      for (const name of ['outer', 'saveAtOnce', 'refuse', 'parse', 'load']) {
        try {
          await call(name)
        } catch (error) {
          names.push(error.name)
          if (name === 'outer') console.error(error)
        }
      }
      return names
    })
    expect(caught).toEqual(['TypeError', 'TypeError', 'TypeError', 'SyntaxError', 'TypeError'])
    const mistake = { capture: 'action', level: 'error', count: 1, message: expect.stringContaining("reading 'note'") }
    expect(await reports(2)).toMatchObject([
      { ...mistake, stack: expect.stringMatching(/^.*\n +at (\S+\.)?save /) },
      { ...mistake, stack: expect.stringMatching(/^.*\n +at (\S+\.)?saveAtOnce /) },
    ])
  })

  test('one that goes on uncaught is one report, with its component', async () => {
    const { run, report } = await openStore(version)
    await run(() => void mount({ name: 'Notes', template: '<p/>', mounted: () => call('save') }))
    expect(await report()).toMatchObject({ capture: 'vue', component: { name: 'Notes' } })
  })
})

async function queryLibraries(): Promise<string> {
  const [{ output }] = await build({
    root: LIBRARIES,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      write: false,
      lib: { entry: join(LIBRARIES, 'queries.js'), name: 'Queries', formats: ['iife'], fileName: 'queries' },
      rolldownOptions: { external: ['vue', 'pinia'], output: { globals: { vue: 'Vue', pinia: 'Pinia' } } },
    },
  })
  return output[0].code
}

test.each(['TanStack', 'Colada'])(
  "a mistake in %s's query or mutation is reported, and a refusal is not",
  async (name) => {
    const { page, run, reports } = await stage.open('pinia')
    await page.addScriptTag({ content: await queryLibraries() })
    await run((name) => {
      const { useQuery, useMutation, QueryClient, VueQueryPlugin, PiniaColada } = Queries[name]
      const pinia = Pinia.createPinia()
      const queryClient = QueryClient && new QueryClient({ defaultOptions: { queries: { retry: 1, retryDelay: 0 } } })
      const app = Vue.createApp({
        template: '<p>{{ failures.filter(({ error }) => error.value).length }} failed</p>',
        setup() {
          const ask = (key, query) => useQuery({ key: [key], query, queryKey: [key], queryFn: query })
          const mutation = async () => ({}).order.total
          const paying = useMutation({ mutation, mutationFn: mutation })
          paying.mutate()
          const refused = ask('refused', () => Promise.reject(new Error('Not allowed')))
          return { failures: [paying, refused, ask('rows', async () => ({}).page.rows)] }
        },
      })
      app.use(pinia).use(VueQueryPlugin ?? PiniaColada, { queryClient })
      start({ extensions: [queryClient ? VueWitness.queryErrors(queryClient) : VueWitness.piniaActions(pinia)] })
      app.mount('#app')
    }, name)
    await page.getByText('3 failed').waitFor()
    const stored = await reports(2)
    expect(stored.map(({ capture, count, message }) => `${capture} ${count} ${/'\w+'/.exec(message)}`).sort()).toEqual([
      "query 1 'rows'",
      "query 1 'total'",
    ])
    expect(stored.flatMap(({ breadcrumbs }) => breadcrumbs).filter(({ type }) => type === 'store')).toEqual([])
  },
)

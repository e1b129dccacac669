// The bytes that the client adds to a Vite build, and its main-thread time per error, beside Sentry and Bugsnag.
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { Browser } from 'playwright-core'
import { bundleApp, FIXTURES } from '../e2e/client/support/bundle.ts'
import { launchChromium } from '../e2e/support/browser.ts'
import { serveSite } from '../e2e/support/site.ts'
import { ensureInstalled } from '../scripts/install.mjs'
import { watchBusyTime } from './busy-time.ts'
import { NODES, timeClicks } from './page-checks.ts'
import { ANSWER_BYTES, timeAnswers } from './recording.ts'

const MAX_BYTES = 8900
const MAX_TIME_RATIO = 0.5
const MAX_CLICK_TIME = 1
const MAX_ANSWER_TIME = 1
/** All distinct, so that no client can fold or drop one, and few enough to stay within every client's limits. */
const ERRORS = 30
const ROUNDS = 5
/** In a quicker burst, some of Sentry's errors never arrive. */
const CLICK_INTERVAL = 20
/** Every page is watched for at least this long, so that a client that waits to batch is not charged for idle tasks. */
const WINDOW = 1200
/** An error that has not come by then is lost. Waiting longer would charge its client for an idle page. */
const PATIENCE = 5000

/** Each with its defaults, but for Bugsnag's limit of errors in a page, which is 10. */
const SET_UPS = {
  none: '',
  'Vue Witness': `
    import { createWitness } from '@vue-witness/plugin'
    app.use(createWitness({ endpoint: location.origin, router }))`,
  Sentry: `
    import { init } from '@sentry/vue'
    init({ app, dsn: location.origin.replace('//', '//key@') + '/1' })`,
  Bugsnag: `
    import Bugsnag from '@bugsnag/js'
    import BugsnagVue from '@bugsnag/plugin-vue'
    const endpoints = { notify: location.origin + '/notify', sessions: location.origin + '/sessions' }
    Bugsnag.start({ apiKey: '0'.repeat(32), endpoints, maxEvents: 100, plugins: [new BugsnagVue()] })
    app.use(Bugsnag.getPlugin('vue'))`,
}

/** Each click throws in a component's handler. */
const FAULTY_BUTTON = `
  let clicks = 0
  const pay = () => { throw new Error('fault-' + ++clicks + '-end') }
  router.addRoute({ path: '/', component: { name: 'Pay', render: () => h('button', { onClick: pay }, 'Pay') } })
  router.replace('/')`

/** Milliseconds of the main thread's CPU time, from the first click until the server has every error that will come. */
async function timeErrors(browser: Browser, name: string, code: string): Promise<number> {
  const expected = name === 'none' ? 0 : ERRORS
  const arrived = new Set<string>()
  let onArrival = () => {}
  const allArrived = new Promise<void>((resolve) => (onArrival = () => arrived.size >= expected && resolve()))
  const site = await serveSite(FIXTURES, async (request, response) => {
    if (request.url === '/app.js') return response.setHeader('content-type', 'text/javascript').end(code)
    if (request.method === 'GET')
      return response.end('<!doctype html><div id="app"></div><script type="module" src="/app.js"></script>')
    for (const [fault] of (await request.toArray()).join('').matchAll(/fault-\d+-end/g)) arrived.add(fault)
    response.end('{}')
    onArrival()
    return true
  })
  const page = await browser.newPage()
  try {
    await page.goto(site.url)
    await page.waitForSelector('button')
    const busyTime = await watchBusyTime(page)

    const before = await busyTime()
    await page.evaluate(`(async () => {
      for (let index = 0; index < ${ERRORS}; index++) {
        document.querySelector('button').click()
        await new Promise((resolve) => setTimeout(resolve, ${CLICK_INTERVAL}))
      }
    })()`)
    onArrival()
    await Promise.all([setTimeout(WINDOW), Promise.race([allArrived, setTimeout(PATIENCE, null, { ref: false })])])
    if (arrived.size < expected) {
      const loss = `Only ${arrived.size} of ${name}'s ${expected} errors arrived in one round.`
      if (name === 'Vue Witness') throw new Error(loss)
      console.log(loss)
    }
    return (await busyTime()) - before
  } finally {
    await page.close()
    await site.close()
  }
}

const median = (values: number[]) => values.toSorted((one, other) => one - other)[values.length >> 1]!

const rivals = join(FIXTURES, 'rivals')
await ensureInstalled(rivals)
const clients = []
for (const [name, setUp] of Object.entries(SET_UPS)) {
  const { gzipped } = await bundleApp(setUp, rivals)
  const { code } = await bundleApp(setUp + FAULTY_BUTTON, rivals)
  clients.push({ name, gzipped, code, times: [] as number[] })
}

const addedToClick: number[] = []
const addedToAnswer: number[] = []
const browser = await launchChromium()
try {
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, code, times } of clients) times.push(await timeErrors(browser, name, code))
    addedToClick.push((await timeClicks(browser, true)) - (await timeClicks(browser, false)))
    addedToAnswer.push((await timeAnswers(browser, true)) - (await timeAnswers(browser, false)))
  }
} finally {
  await browser.close()
}

const [none, ...monitored] = clients
const results = monitored.map(({ name, gzipped, times }) => ({
  client: name,
  'gzipped bytes added': gzipped - none.gzipped,
  'ms added per error': Number(((median(times) - median(none.times)) / ERRORS).toFixed(3)),
}))
const [ours, ...others] = results
const ratio = ours['ms added per error'] / Math.min(...others.map((result) => result['ms added per error']))
console.table(results)
console.log(`With no client, a click that throws takes ${(median(none.times) / ERRORS).toFixed(3)} ms.`)
console.log(`Bytes: ${ours['gzipped bytes added']} (target: at most ${MAX_BYTES})`)
console.log(`Time: ${ratio.toFixed(2)} of the faster rival's (target: at most ${MAX_TIME_RATIO})`)
const perClick = median(addedToClick)
console.log(`Page checks: ${perClick.toFixed(2)} ms a click among ${NODES} nodes (target: under ${MAX_CLICK_TIME})`)
const perAnswer = median(addedToAnswer)
console.log(
  `Recording: ${perAnswer.toFixed(2)} ms an answer of ${ANSWER_BYTES} bytes (target: under ${MAX_ANSWER_TIME})`,
)
const isSlow = ratio > MAX_TIME_RATIO || perClick >= MAX_CLICK_TIME || perAnswer >= MAX_ANSWER_TIME
if (ours['gzipped bytes added'] > MAX_BYTES || isSlow) process.exitCode = 1

import { join } from 'node:path'
import type { Report, VisitMessage } from '@vue-witness/protocol'
import { describe, expect, onTestFinished, test } from 'vitest'
import { serveSite } from '../support/site.ts'
import { FIXTURES } from './support/bundle.ts'
import { useStage } from './support/stage.ts'

const stage = useStage()

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/
const ROUTES = ['/', '/orders/:id', '/cart', '/help'].map((path) => ({ path, component: { template: '<p/>' } }))

/** A page whose client sends to a mock. `answer` is the status that visits get, or 0 for a dropped connection. */
async function open(vue: Parameters<typeof stage.open>[0] = '3', answer = 202) {
  const requests: { url: string; headers: object; message: VisitMessage }[] = []
  const reports: Report[] = []
  const mock = await serveSite(join(FIXTURES, 'none'), async (request, response) => {
    const body = JSON.parse((await request.toArray()).join(''))
    const isVisit = request.url!.endsWith('/visits')
    if (isVisit) requests.push({ url: request.url!, headers: request.headers, message: body })
    else reports.push(...body)
    if (isVisit && !answer) return request.socket.destroy()
    return response.writeHead(isVisit ? answer : 202, { 'access-control-allow-origin': '*', connection: 'close' }).end()
  })
  const { page, run } = await stage.open(vue, { isolated: true })
  onTestFinished(mock.close)
  const prepare = () =>
    run(
      ([endpoint, routes]) => {
        window.settings = { endpoint, environment: 'uat' }
        window.routes = routes
        // Playwright keeps every tab visible.
        window.hide = () => {
          Object.defineProperty(document, 'hidden', { value: true, configurable: true })
          document.dispatchEvent(new Event('visibilitychange'))
        }
        const original = fetch
        window.posted = []
        window.fetch = (url, options) => {
          if (`${url}`.endsWith('/visits')) window.posted.push(JSON.parse(options.body))
          return original(url, options)
        }
      },
      [mock.url, ROUTES],
    )
  await prepare()
  return {
    page,
    run,
    prepare,
    requests,
    reports,
    arrived: () => requests.map(({ message }) => message),
    /** What the page has tried to send, once the timer of the first message has run. */
    posted: () => run(() => new Promise((resolve) => setTimeout(() => resolve(window.posted), 1000))),
  }
}

const SHOP = { environment: 'uat', release: '1.4.0' }

describe.each(['2.6', '3'] as const)('in Vue %s', (vue) => {
  test('a visit is counted while the page stays open, and its further routes as it is left', async () => {
    const { page, run, requests, arrived } = await open(vue)
    await run(() => {
      document.cookie = 'session=1'
      mount({ template: '<router-view/>' }, (window.router = createRouter(routes)))
    })
    await expect.poll(arrived).toEqual([{ ...SHOP, first: true, routes: ['/'] }])
    expect(requests[0].url).toBe('/api/projects/default/visits')
    expect(requests[0].headers).toHaveProperty('content-type', 'text/plain;charset=UTF-8')
    expect(requests[0].headers).not.toHaveProperty('cookie')

    const stored = await run(async () => {
      for (const path of ['/orders/17?coupon=a', '/orders/18', '/', '/unknown', '/cart']) await router.push(path)
      return localStorage.length + sessionStorage.length
    })
    expect(stored).toBe(0)
    await page.goto('about:blank')
    await expect.poll(() => arrived().slice(1)).toEqual([{ ...SHOP, routes: ['/orders/:id', '/cart'] }])
  })
})

test('the second message waits for a further route, names at most 50, and is the last', async () => {
  const { run, posted } = await open()
  await run(async () => {
    const many = Array.from({ length: 60 }, (_, index) => ({ path: `/page-${index}`, component: {} }))
    const router = createRouter([...routes, ...many])
    start({ router })
    await router.push('/')
    hide()
    hide()
    for (const { path } of many) await router.push(path)
    await witness.flush()
    hide()
    await router.push('/help')
    hide()
  })
  expect(await posted()).toEqual([
    { ...SHOP, first: true, routes: ['/'] },
    { ...SHOP, routes: Array.from({ length: 50 }, (_, index) => `/page-${index}`) },
  ])
})

test('a visit counts when the app never mounts and its first navigation never ends', async () => {
  const { run, arrived } = await open()
  await run(() => {
    const router = createRouter([{ path: '/', component: () => new Promise(() => {}) }])
    start({ router })
    void router.push('/')
  })
  await expect.poll(arrived).toEqual([{ ...SHOP, first: true }])
})

test('a page that is left at once counts, and with no router it names no path', async () => {
  const { page, run, arrived } = await open('none')
  await run(() => {
    start()
    history.pushState(null, '', '/orders/17')
  })
  await page.goto(`${stage.site.url}/html?body=away`)
  await expect.poll(arrived).toEqual([{ ...SHOP, first: true }])
})

test('a page load is one visit for each project, also with two copies of the client', async () => {
  const { run, requests, reports, posted } = await open()
  await run(async () => {
    const clients = [start()]
    await loadScript('/dist/witness.iife.js')
    const router = createRouter(routes)
    clients.push(start({ router }), start({ project: 'admin' }))
    await router.push('/cart')
    hide()
    for (const [index, client] of clients.entries()) {
      client.captureMessage(`from ${index}`)
      await client.flush()
    }
  })
  const messages = await posted()
  expect(messages.filter(({ first }) => first)).toHaveLength(2)
  expect(messages.flatMap(({ routes = [] }) => routes)).toEqual(['/cart'])
  await expect
    .poll(() => requests.flatMap(({ url, message }) => (message.first ? url : [])).sort())
    .toEqual(['/api/projects/admin/visits', '/api/projects/default/visits'])
  const [one, same, other] = reports.map(({ visit }) => visit)
  expect(same).toBe(one)
  expect(other).not.toBe(one)
})

test('every report names its page load, also one that beforeSend replaces or fails on, or that waits for the next', async () => {
  const { page, run, prepare, reports } = await open('none')
  await run(async () => {
    start({ beforeSend: ({ message }) => (message === 'broken' ? fail('hook') : { message }) })
    witness.captureMessage('replaced')
    witness.captureMessage('broken')
    await witness.flush()
    window.fetch = () => Promise.reject(new TypeError('Failed to fetch'))
    witness.captureMessage('waiting')
    await witness.flush()
  })
  await page.reload()
  await prepare()
  await run(() => start().captureMessage('next') && witness.flush())

  const { visit } = reports[0]
  expect(visit).toMatch(UUID)
  expect(reports).toMatchObject([
    { message: 'replaced', visit },
    { message: expect.stringContaining('withheld'), visit },
    { message: 'waiting', visit },
    { message: 'next', visit: expect.stringMatching(UUID) },
  ])
  expect(reports[3].visit).not.toBe(visit)
})

test('with a sampleRate, every visit is counted, and sends all of its reports or none', async () => {
  const { run, reports, posted } = await open('none')
  await run(async () => {
    // Each project has a visit of its own.
    for (let index = 0; index < 40; index++) {
      start({ project: `shop-${index}`, sampleRate: 0.5 })
      for (const message of ['one', 'two', 'three']) witness.captureMessage(message)
      await witness.close()
    }
  })
  expect(await posted()).toEqual(Array(40).fill({ ...SHOP, first: true, sampleRate: 0.5 }))
  const sampled = new Set(reports.map(({ visit }) => visit))
  expect(sampled.size).toBeGreaterThan(0)
  expect(sampled.size).toBeLessThan(40)
  expect(reports).toHaveLength(sampled.size * 3)
})

test.each([404, 503, 0])('a message that gets the status %i is not sent again, and leaves no trace', async (answer) => {
  const { run, reports, arrived, posted } = await open('none', answer)
  await run(() => {
    start({ captures: { route: false } })
    hide()
  })
  await expect.poll(arrived).toHaveLength(1)
  expect(await posted()).toHaveLength(1)
  await run(() => witness.captureMessage('done') && witness.flush())
  expect(reports).toMatchObject([{ message: 'done', breadcrumbs: [] }])
})

test('a prerendered page counts only once it is shown', async () => {
  const { run, arrived, posted } = await open('none')
  await run(() => {
    // Chromium does not prerender while it is driven by a test.
    Object.defineProperty(document, 'prerendering', { value: true, configurable: true })
    start()
    hide()
  })
  expect(await posted()).toEqual([])
  await run(() => {
    delete document.prerendering
    document.dispatchEvent(new Event('prerenderingchange'))
  })
  await expect.poll(arrived).toEqual([{ ...SHOP, first: true }])
})

test('no visit is counted with its switch off, by a client that is not enabled, or in a worker', async () => {
  const { run, requests, reports, posted } = await open('none')
  await run(async () => {
    start({ enabled: false })
    start({ captures: { visit: false } }).captureMessage('page')
    await witness.flush()
    hide()
    const script = `importScripts('${origin}/dist/witness.iife.js')
      const witness = VueWitness.createWitness(${JSON.stringify(settings)})
      witness.captureMessage('worker')
      witness.close().then(postMessage)`
    await new Promise((resolve) => (new Worker(URL.createObjectURL(new Blob([script]))).onmessage = resolve))
  })
  expect(await posted()).toEqual([])
  expect(requests).toEqual([])
  expect(reports.map(({ message, visit }) => [message, visit])).toEqual([
    ['page', undefined],
    ['worker', undefined],
  ])
})

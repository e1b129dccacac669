import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser } from 'playwright-core'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { UPLOAD_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'
import { startReceiver } from '../support/receiver.ts'
import { serveSite } from '../support/site.ts'
import { createApp, ownFixtures } from './support.ts'

const RENDER = 'render function'
/** Each fault of `fixtures/vapor`, with its component, line, hook and finding. */
const FAULTS = {
  setup: ['Row', 10, 'setup function', 'row.setup is undefined'],
  mounted: ['Row', 11, 'mounted hook', 'row.mounted is undefined'],
  watcher: ['Row', 12, 'watcher callback', 'row.watcher is undefined'],
  effect: ['Row', 13, 'watcher callback', 'row.effect is undefined'],
  async: ['Row', 17, 'native event handler', 'row.async is undefined'],
  handler: ['Row', 24, 'native event handler', 'row.handler is undefined'],
  render: ['Row', 31, RENDER, 'row.render is null'],
  update: ['Row', 32, RENDER, 'row.update is null'],
  shared: ['Row', 33, RENDER, 'row.shared is null'],
  listener: ['Cart', 10, 'component event handler', 'cart.listener is undefined'],
  prop: ['Cart', 20, RENDER, 'cart.shop is null'],
} as const
const CLICKED = ['watcher', 'effect', 'async', 'handler', 'update', 'listener']
const MASKED = { apiToken: '[masked]', modelValue: '[masked]', giftText: '[masked]' }

let receiver: Awaited<ReturnType<typeof startReceiver>>
let browser: Browser
beforeAll(async () => {
  ;[receiver, browser] = await Promise.all([startReceiver(), launchChromium()])
  return () => Promise.all([receiver.stop(), browser.close()])
})

const createShop = (fixture: string) => createApp('vite8-vapor', ...ownFixtures('vite', 'vite-plain', fixture))

async function deploy(app: Awaited<ReturnType<typeof createShop>>, release: string, env = {}) {
  const upload = { WITNESS_ENDPOINT: receiver.url, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN, WITNESS_RELEASE: release }
  expect(await app.build({ env: { ...upload, ...env } })).not.toMatch(/\[vue-witness\] (?!Upload)/)
  return serveSite(app.dist)
}

/** Opens a page that reports to an environment of its own. */
async function visit(site: { url: string }, environment: string, rest: string) {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(`${site.url}/?${new URLSearchParams({ endpoint: receiver.url, environment })}${rest}`)
  const issues = () => receiver.issues({ environment })
  async function reports(count: number) {
    await expect.poll(issues).toHaveLength(count)
    return Promise.all((await issues()).map(async ({ id }) => (await receiver.get(`/api/issues/${id}`)).newestReport))
  }
  return { page, issues, reports }
}

async function buildWithVapor(release: string, components: string[], env = {}) {
  const app = await createShop('vapor')
  for (const name of components) {
    const file = join(app.root, `src/${name}.vue`)
    writeFileSync(file, readFileSync(file, 'utf8').replace('<script setup>', '<script setup vapor>'))
  }
  const site = await deploy(app, release, env)
  onTestFinished(() => site.close())
  return site
}

function summarise({ component: { name, ancestors, props, hook }, frames: [{ file, line }], finding, count }) {
  return { name, ancestors, props, hook, file, line, finding: finding?.text, count }
}

function expected(fault: string) {
  const [name, line, hook, finding] = FAULTS[fault]
  const [ancestors, props] =
    name === 'Row' ? [['Cart', 'App'], { fault, shop: 'Hats', ...MASKED }] : [['App'], { fault, id: 7 }]
  return { name, ancestors, props, hook, file: `src/${name}.vue`, line, finding, count: 1 }
}

const byFault = (summaries) => Object.fromEntries(summaries.map((summary) => [summary.props?.fault, summary]))

test.each([
  ['no Vapor', 'none', [], ''],
  ['Vapor alone', 'pure', ['App', 'Cart', 'Row'], ''],
  ['Vapor in the virtual DOM', 'inside', ['Row'], '1'],
  ['the virtual DOM in Vapor', 'outside', ['App', 'Cart'], '1'],
])('with %s, each kind of fault gets the same report', async (_name, release, components, VITE_INTEROP) => {
  const site = await buildWithVapor(release, components, { VITE_INTEROP })
  const faults = Object.keys(FAULTS)
  const { page, reports } = await visit(site, release, `&faults=${faults}`)
  for (const fault of CLICKED) await page.click(`#${fault} button`)

  const stored = await reports(faults.length)
  expect(byFault(stored.map(summarise))).toEqual(byFault(faults.map(expected)))
  // The calls that create a component are no place in its parent.
  expect(stored.flatMap(({ frames }) => frames).filter(({ inApp, line }) => inApp && line === 1)).toEqual([])
})

test('a development build names the Vapor component, and Vue still warns', async () => {
  const site = await buildWithVapor('development', ['App', 'Cart', 'Row'], { NODE_ENV: 'development' })
  for (const fault of ['setup', 'shared', 'handler']) {
    const { page, reports } = await visit(site, `development-${fault}`, `&faults=${fault}`)
    if (CLICKED.includes(fault)) await page.click('button')
    expect((await reports(1)).map(summarise)).toEqual([expected(fault)])
    expect((await page.consoleMessages()).map((line) => line.text()).join()).toContain('[Vue warn]: Unhandled error')
  }
})

describe('a Vapor app with a router, a store and a library', () => {
  let site
  beforeAll(async () => {
    const app = await createShop('vapor-libraries')
    mkdirSync(join(app.root, 'node_modules/plots'))
    writeFileSync(
      join(app.root, 'node_modules/plots/VChart.vue'),
      `<script setup vapor>\ndefineProps(['series'])\n</script>\n<template><p>{{ series.points.length }}</p></template>`,
    )
    site = await deploy(app, 'libraries')
    return () => site.close()
  })

  test('a report has the route, the steps, and the tag that the component set', async () => {
    const { page, reports } = await visit(site, 'order', '#/orders/7')
    await page.getByText('Buy').click()
    const [report] = await reports(1)
    expect(report).toMatchObject({
      component: { name: 'Order', ancestors: ['RouterView', 'App'] },
      route: { pattern: '/orders/:id' },
      tags: { page: 'order' },
    })
    expect(report.breadcrumbs.map(({ message }) => message)).toEqual(['/orders/7', 'button Buy', 'cart.add'])
  })

  test('an async setup that fails is reported', async () => {
    const { reports } = await visit(site, 'waiting', '#/waiting')
    expect((await reports(1)).map(summarise)).toMatchObject([
      { name: 'Stock', props: { shelf: 4 }, hook: 'setup function', line: 4, finding: 'answer.stock is undefined' },
    ])
  })

  test('a slot and a listener in it name the component that wrote them, with no props of another', async () => {
    const { page, reports } = await visit(site, 'slots', '#/slots')
    await page.getByText('Close form').click()
    const author = { name: 'Slots', ancestors: ['RouterView', 'App'], props: undefined }
    expect((await reports(2)).map(summarise).sort((a, b) => a.line - b.line)).toMatchObject([
      { ...author, line: 9, hook: 'component event handler' },
      { ...author, line: 15, hook: RENDER },
    ])
  })

  test('the boundary shows its fallback until a retry works', async () => {
    const { page, reports } = await visit(site, 'guarded', '#/guarded')
    expect(await reports(1)).toMatchObject([{ capture: 'boundary', component: { name: 'Price', hook: RENDER } }])
    await page.getByText('Retry').click()
    await page.getByText('5 €').waitFor()
  })

  test("a library's fault is one issue, in its first render and in a later one", async () => {
    const { page, issues } = await visit(site, 'charts', '#/charts')
    await page.getByText('Clear').click()
    await expect.poll(issues).toMatchObject([{ count: 2, title: expect.stringMatching(/ in Charts$/) }])
  })

  test('a blank page is reported, and the first render is timed', async () => {
    const { page, reports } = await visit(site, 'empty', '&blank#/empty')
    expect(await reports(1)).toMatchObject([{ capture: 'blank-page', message: 'The page shows nothing on /empty' }])
    await page.evaluate('witness.flush()')
    expect(JSON.stringify(await receiver.get('/api/projects/default/performance?environment=empty'))).toContain(
      '"firstRender"',
    )
  })
})

import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { basename, join } from 'node:path'
import type { Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { ensureInstalled } from '../../../scripts/install.mjs'
import { ROOT } from '../../../scripts/run.mjs'
import { launchChromium } from '../../support/browser.ts'
import { startInbox } from '../../support/inbox.ts'
import { startReceiver } from '../../support/receiver.ts'
import { serveSite } from '../../support/site.ts'
import { FIXTURES } from './bundle.ts'

export const LIBRARIES = join(FIXTURES, 'libraries')
const ours = (path: string) => join(ROOT, 'node_modules', path)
const theirs = (path: string) => join(LIBRARIES, 'node_modules', path)

const JSON_TYPE = { 'content-type': 'application/json' }
const VUE_2 = [theirs('vue-router-3/dist/vue-router.min.js'), theirs('vuex-3/dist/vuex.min.js')]
/** The production builds that a page loads, as globals. */
const SCRIPTS = {
  '2.6': [theirs('vue-2.6/dist/vue.min.js'), ...VUE_2],
  '2.7': [theirs('vue-2.7/dist/vue.min.js'), ...VUE_2],
  '2.7-development': [theirs('vue-2.7/dist/vue.js')],
  '3': [
    ours('vue/dist/vue.global.prod.js'),
    ours('vue-router/dist/vue-router.global.prod.js'),
    theirs('vuex/dist/vuex.global.prod.js'),
  ],
  'element-ui': [theirs('vue-2.6/dist/vue.min.js'), theirs('element-ui/lib/index.js')],
  'element-plus': [ours('vue/dist/vue.global.prod.js'), theirs('element-plus/dist/index.full.min.js')],
  pinia: [ours('vue/dist/vue.global.prod.js'), ours('pinia/dist/pinia.iife.prod.js')],
  'axios-0': [theirs('axios-0/dist/axios.min.js')],
  'axios-1': [ours('axios/dist/axios.min.js')],
  none: [],
}

/** Serves pages that load the built client, and `fixtures/page.js`, whose functions the tests call. */
function answer(request: IncomingMessage, response: ServerResponse) {
  const { pathname, searchParams } = new URL(request.url!, 'http://site')
  const script = (file: string) =>
    response
      .writeHead(200, { 'content-type': 'text/javascript; charset=utf-8', 'cache-control': 'max-age=3600' })
      .end(readFileSync(file))
  const [, kind, value] = pathname.split('/')
  if (kind === 'script') return script(SCRIPTS[value][searchParams.get('index')])
  if (kind === 'dist') return script(join(ROOT, 'plugin/dist', value))
  if (kind === 'reported') return response.writeHead(500, { 'X-Witness-Report': value }).end()
  if (kind === 'status') return response.writeHead(Number(value), JSON_TYPE).end(searchParams.get('body'))
  if (kind === 'refuse') return request.pipe(response.writeHead(422, { ...JSON_TYPE, 'x-account': 'ann@example.test' }))
  if (kind === 'ofetch') return script(theirs(`ofetch/dist/${pathname.slice('/ofetch/'.length)}`))
  if (kind === 'destr') return script(theirs('destr/dist/index.mjs'))
  if (kind === 'ufo') return script(theirs('ufo/dist/index.mjs'))
  if (kind === 'json') return response.setHeader('content-type', 'application/json').end(searchParams.get('body'))
  if (kind === 'echo') return request.pipe(response)
  if (kind === 'stream') return response.write('first')
  if (kind === 'chunked') return response.writeHead(200, { 'content-type': 'text/plain' }).end(searchParams.get('body'))
  if (kind === 'hang') return true
  if (kind === 'reset') return request.destroy()
  if (kind === 'html') return response.setHeader('content-type', 'text/html').end(searchParams.get('body'))
  if (kind !== 'vue') return false
  return response.setHeader('content-type', 'text/html').end(`<!doctype html>
    <meta name="witness-release" content="1.4.0"><link rel="icon" href="data:,"><div id="app"></div>
    <script type="importmap">{ "imports": { "ofetch": "/ofetch/index.mjs", "destr": "/destr", "ufo": "/ufo" } }</script>
    ${SCRIPTS[value].map((file, index) => `<script src="/script/${value}/${basename(file)}?index=${index}"></script>`).join('')}
    <script src="/dist/witness.iife.js"></script><script src="/page.js"></script>`)
}

/** One browser, receiver, inbox and site for a test file. */
export function useStage({ mails = false } = {}) {
  const stage = { open } as {
    open: typeof open
    browser: Awaited<ReturnType<typeof launchChromium>>
    receiver: Awaited<ReturnType<typeof startReceiver>>
    inbox: Awaited<ReturnType<typeof startInbox>>
    site: Awaited<ReturnType<typeof serveSite>>
  }
  /** Opening a tab costs more than most tests do, so they take turns in one. */
  let sharedPage: Page

  beforeAll(async () => {
    const inbox = await startInbox()
    const [browser, receiver, site] = await Promise.all([
      launchChromium(),
      startReceiver({ env: mails ? inbox.env : {} }),
      serveSite(FIXTURES, answer),
      ensureInstalled(LIBRARIES),
    ])
    Object.assign(stage, { browser, receiver, inbox, site })
    sharedPage = await browser.newPage()
  })
  afterAll(() =>
    Promise.all([stage.browser?.close(), stage.receiver?.stop(), stage.inbox?.close(), stage.site?.close()]),
  )

  /** A page with a new environment of its own. `isolated` also gives it storage of its own, in which to open tabs. */
  async function open(vue: keyof typeof SCRIPTS = 'none', { isolated = false, path = `/vue/${vue}` } = {}) {
    const context = isolated ? await stage.browser.newContext() : undefined
    const page = (await context?.newPage()) ?? sharedPage
    const environment = randomUUID()
    const settings = { endpoint: stage.receiver.url, environment }
    const script = await (context ?? page).addInitScript((settings) => (window.settings = settings), settings)
    onTestFinished(async () => {
      if (context) return context.close()
      page.removeAllListeners('console').removeAllListeners('request')
      await Promise.all([script.dispose(), page.unrouteAll()])
      await page.goto('about:blank')
    })

    const printed: string[] = []
    const batches = []
    page.on('console', (line) => line.type() === 'error' && printed.push(line.text().split('\n')[0]))
    page.on('request', (request) => {
      const sent = request.url().endsWith('/default/reports') ? request.postDataJSON() : []
      // What an earlier test left in storage is sent too.
      const batch = sent.filter((report) => report.environment === environment)
      if (batch.length > 0) batches.push(batch)
    })
    await page.goto(new URL(path, stage.site.url).href)

    const issues = () => stage.receiver.issues({ environment })
    const total = async () => (await issues()).reduce((sum, { count }) => sum + count, 0)

    /** Everything that the page has to report, as the receiver stored it. Fails unless it is `expected` reports. */
    async function reports(expected: number) {
      const ids = () => [...new Set(batches.flat().map(({ id }) => id))]
      const flush = () => page.evaluate(() => settle().then(() => witness.flush()))
      await expect.poll(async () => (await flush()) && ids().length, { interval: 10 }).toBeGreaterThanOrEqual(expected)
      const stored = await Promise.all(ids().map((id) => stage.receiver.report(id)))
      expect(stored.map(({ message }) => message)).toHaveLength(expected)
      expect(await total()).toBe(stored.reduce((sum, { count }) => sum + count, 0))
      return stored
    }

    /** The one report, which stands for one occurrence. */
    async function report() {
      const [only] = await reports(1)
      expect(only.count).toBe(1)
      return only
    }

    return { page, run: page.evaluate.bind(page) as Page['evaluate'], printed, batches, issues, total, reports, report }
  }

  return stage
}

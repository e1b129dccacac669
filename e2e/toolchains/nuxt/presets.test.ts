import { existsSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { ROOT } from '../../../scripts/run.mjs'
import { receiverBehind } from '../../../uploader/test/support/front.ts'
import { UPLOAD_TOKEN } from '../../support/api.ts'
import { launchChromium } from '../../support/browser.ts'
import { startReceiver } from '../../support/receiver.ts'
import { serveSite } from '../../support/site.ts'
import { readOutput } from '../site.ts'
import { createApp, ownFixtures, type Toolchain } from '../support.ts'
import { gzippedScripts, mapsIn, ownLines, startServer } from './support.ts'

const MAX_ADDED_BYTES = 500

/** An app with no pages and no options, which has the module from `vue-witness`. */
async function createLeaflet(toolchain: Toolchain) {
  const app = await createApp(toolchain, ...ownFixtures('nuxt-leaflet'))
  symlinkSync(ROOT, join(app.root, 'node_modules/vue-witness'))
  return app
}

async function turnLeaflet(url: string) {
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const visits = []
  page.on('request', (request) => request.url().endsWith('/visits') && visits.push(request.postDataJSON()))
  await page.goto(url)
  await page.getByRole('button', { name: 'Turn' }).click({ timeout: 120_000 })
  return { page, visits }
}

test('a generated site reports its lines, and the module adds under 500 gzipped bytes to the client', async () => {
  const receiver = await startReceiver()
  onTestFinished(async () => void (await receiver.stop()))
  const app = await createLeaflet('nuxt4')
  const output = join(app.root, '.output/public')
  await app.build({ args: ['--prerender'], env: { CLIENT_ALONE: '1' } })
  const withClientAlone = gzippedScripts(output)

  const env = { WITNESS_ENDPOINT: receiver.url, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN }
  const log = await app.build({ args: ['--prerender'], env })
  expect(ownLines(log)).toEqual([expect.stringContaining('Uploaded')])
  expect(mapsIn(output)).toEqual([])
  expect(existsSync(join(app.root, '.output/server'))).toBe(false)

  const site = await serveSite(output)
  onTestFinished(() => site.close())
  const { visits } = await turnLeaflet(site.url)
  await expect.poll(() => visits).toMatchObject([{ first: true, environment: 'production' }])
  const issue = { file: 'app.vue', line: 10, count: 1, environment: 'production', lastRelease: expect.any(String) }
  await expect.poll(() => receiver.issues()).toMatchObject([issue])
  expect(gzippedScripts(output) - withClientAlone).toBeLessThan(MAX_ADDED_BYTES)
})

test('with no Node and no token, the build passes, says what is missing, and publishes no map', async () => {
  const app = await createLeaflet('nuxt3')
  const log = await app.build({
    args: ['--preset', 'cloudflare-pages'],
    env: { WITNESS_ENDPOINT: 'http://127.0.0.1:1' },
  })
  expect(ownLines(log)).toEqual([
    expect.stringContaining('The preset cloudflare-pages has no Node, so the server part stays out'),
    expect.stringMatching(/The source maps were not uploaded.*WITNESS_UPLOAD_TOKEN/),
  ])
  expect(mapsIn(app.dist)).toEqual([])
  const worker = [...readOutput(join(app.dist, '_worker.js')).values()].join()
  expect(worker).toContain('Out of paper')
  expect(worker).not.toContain('uncaughtExceptionMonitor')
})

test.for([
  ['vercel', 2, 'nuxt4', '.vercel/output/static'],
  ['netlify', 2, 'nuxt3', 'dist'],
  ['vercel', 3, 'nuxt4-nitro3', '.vercel/output/static'],
  ['netlify', 3, 'nuxt4-nitro3', 'dist'],
] as const)(
  '%s, with Nitro %i, has sent a report before it freezes',
  async ([preset, _nitro, toolchain, published]) => {
    const receiver = await startReceiver()
    onTestFinished(async () => void (await receiver.stop()))
    const app = await createLeaflet(toolchain)
    const env = { WITNESS_ENDPOINT: receiver.url, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN }
    expect(ownLines(await app.build({ args: ['--preset', preset], env }))).toEqual([
      expect.stringContaining('Uploaded'),
    ])
    expect(mapsIn(join(app.root, published))).toEqual([])

    async function invoke(route: string) {
      const host = await startServer(app.root, ['host.js', preset], { NUXT_PUBLIC_WITNESS_ENVIRONMENT: route })
      onTestFinished(() => host.stop())
      const response = await fetch(`${host.url}/api/${route}`)
      await host.exited
      return { response, issues: await receiver.issues({ environment: route }) }
    }

    const [thrown, byHand] = await Promise.all([invoke('fold'), invoke('staple')])
    expect(thrown.issues).toMatchObject([{ file: 'server/api/fold.js', line: 4, count: 1 }])
    const report = await receiver.report(thrown.response.headers.get('x-witness-report'))
    expect(report.request).toMatchObject({ url: '/api/fold', route: '/api/fold', status: 500 })
    expect(byHand.issues).toMatchObject([{ file: 'server/api/staple.js', line: 3 }])
  },
)

test('with a Nitro that the module does not know, the build says so once, and the browser still reports', async () => {
  const receiver = await startReceiver()
  onTestFinished(async () => void (await receiver.stop()))
  const app = await createLeaflet('nuxt4-nitro3')
  const env = { NEXT_NITRO: '1', WITNESS_ENDPOINT: receiver.url, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN }
  expect(ownLines(await app.build({ env }))).toEqual([expect.stringContaining('does not know this server')])
  expect(mapsIn(join(app.root, '.output/public'))).toEqual([])

  const server = await startServer(app.root, ['.output/server/index.mjs'])
  onTestFinished(() => server.stop())
  expect(await (await fetch(`${server.url}/api/print`)).json()).toEqual({ isReported: false })
  await turnLeaflet(server.url)
  await expect.poll(() => receiver.issues()).toMatchObject([{ title: expect.stringContaining('turn') }])
})

test('nuxt dev uploads nothing and sends nothing, and the page says so', async () => {
  const { options, requests } = await receiverBehind()
  const app = await createLeaflet('nuxt4')
  const env = { WITNESS_ENDPOINT: options.endpoint, WITNESS_UPLOAD_TOKEN: options.token }
  const server = await startServer(app.root, ['node_modules/nuxt/bin/nuxt.mjs', 'dev', '--no-fork'], env)
  onTestFinished(() => server.stop())

  expect(await (await fetch(`${server.url}/api/print`)).json()).toEqual({ isReported: false })
  const { page } = await turnLeaflet(server.url)
  const witness = 'useNuxtApp().vueApp.config.globalProperties.$witness'
  expect(await page.evaluate(`${witness}.captureMessage('hello')`)).toBeUndefined()
  await page.evaluate(`${witness}.flush()`)
  const lines = (await page.consoleMessages()).map((line) => line.text())
  expect(lines).toContainEqual(expect.stringContaining('sends nothing in development'))
  expect(requests).toEqual([])
  expect(ownLines(server.log())).toEqual([])
})

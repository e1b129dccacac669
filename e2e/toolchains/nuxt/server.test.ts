import { execFile } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { runTests } from '../../reproduction/support.ts'
import { UPLOAD_TOKEN } from '../../support/api.ts'
import { launchChromium } from '../../support/browser.ts'
import { startInbox } from '../../support/inbox.ts'
import { startReceiver } from '../../support/receiver.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { serveSite } from '../../support/site.ts'
import { readOutput } from '../site.ts'
import { createApp, ownFixtures } from '../support.ts'
import { installModule, mapsIn, ownLines, startServer } from './support.ts'
import { PATIENCE, RELEASE, startVisit } from './visit.ts'

const FAULTS = [
  ['a template', '/template', 500, 'app/pages/template.vue:8', { component: { name: 'template' } }],
  ["a page's setup", '/setup/7', 500, 'app/pages/setup/[id].vue:3', {}],
  ['route middleware', '/guarded', 500, 'app/middleware/role.ts:3', {}],
  ['a handler of useAsyncData', '/hours', 200, 'app/pages/hours.vue:4', {}],
  ['a handler whose error the page throws on', '/hours?strict=1', 500, 'app/pages/hours.vue:4', {}],
  ['a transform of useFetch', '/stock', 200, 'app/pages/stock.vue:3', {}],
  ["the page's own 503", '/closed', 503, 'app/pages/closed.vue:2', { name: 'Error' }],
] as const

let browser: Browser
beforeAll(async () => {
  browser = await launchChromium()
  return () => browser.close()
})

describe.each([
  ['Nuxt 3, with a link to the module', 'nuxt3'],
  ['Nuxt 4, with the module installed', 'nuxt4'],
  ['Nuxt 4 on Nitro 3', 'nuxt4-nitro3'],
] as const)('%s', (_name, toolchain) => {
  let app, inbox, receiver, log: string

  const env = { PATH: process.env.PATH, NUXT_TELEMETRY_DISABLED: '1' }
  const run = (args: string[], variables = {}) =>
    promisify(execFile)(process.execPath, args, { cwd: app.root, env: { ...env, ...variables } })

  beforeAll(async () => {
    inbox = await startInbox()
    const dataDir = scratchFolder()
    writeFileSync(join(dataDir, 'witness.config.mjs'), 'export default { alertsPerHour: 0 }')
    receiver = await startReceiver({ dataDir, env: inbox.env })
    app = await createApp(toolchain, ...ownFixtures('nuxt-shop'))
    if (toolchain !== 'nuxt3') installModule(app.root)
    // As after an install. From then on, Nuxt 4 builds in a folder under `node_modules`.
    await run(['node_modules/nuxt/bin/nuxt.mjs', 'prepare'])
    // Neither this spelling of the address nor this environment is the one that the servers run with.
    const built = { WITNESS_ENDPOINT: `${receiver.url}/`, WITNESS_ENVIRONMENT: 'built', WITNESS_RELEASE: RELEASE }
    log = await app.build({ env: { ...built, SHOP_TOKEN: UPLOAD_TOKEN } })
  })
  afterAll(() => Promise.all([receiver?.stop(), inbox?.close()]))

  describe('the build', () => {
    test('uploads once, for every environment, and leaves none of its maps', () => {
      expect(ownLines(log)).toEqual([expect.stringContaining(`release ${RELEASE}, every environment`)])
      expect(mapsIn(join(app.root, '.output/public'))).toEqual(['vendor/widget.js.map'])
      expect(mapsIn(join(app.root, '.output/server')).filter((name) => !name.startsWith('node_modules'))).toEqual([])
      expect(existsSync(join(app.root, '.witness-maps'))).toBe(false)
    })

    test('holds the upload token nowhere, and lists no map as a public file', () => {
      const files = [...readOutput(join(app.root, '.output'))]
      expect(files.filter(([, content]) => content.includes(UPLOAD_TOKEN)).map(([name]) => name)).toEqual([])
      const listed = files.flatMap(([, content]) => `${content}`.match(/(?<=")\/[\w/.-]+\.js\.map(?=")/g) ?? [])
      expect(listed).toEqual(['/vendor/widget.js.map'])
    })

    test('sends nothing from the pages that it prerenders', async () => {
      expect(existsSync(join(app.root, '.output/public/about/index.html'))).toBe(true)
      expect(await receiver.issues()).toEqual([])
    })
  })

  // Side by side, since the mail of a server's fault waits some seconds for the page's report.
  describe.concurrent('the running app', () => {
    const visiting = test.extend({
      // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern
      visit: async ({}, use) => {
        const visit = await startVisit({ app, browser, inbox, receiver })
        await use(visit)
        await visit.close()
      },
    })

    visiting.for(FAULTS)(
      'on the server, and then hydrated: %s',
      async ([_fault, path, status, place, details], { visit }) => {
        expect(await visit.load(path)).toBe(status)
        const route = path.replace('7', ':id()').replace(/\?.*/, '')
        await visit.expectOneFault('server', place, { ...details, request: { method: 'GET', url: path, route } })
      },
    )

    // Nitro takes no part in these, so its third version gets only the first.
    const navigations = toolchain === 'nuxt4-nitro3' ? FAULTS.slice(0, 1) : FAULTS
    visiting.for(navigations)('after a navigation: %s', async ([_fault, path, _status, place, details], { visit }) => {
      await visit.navigate(path)
      await visit.expectOneFault('browser', place, details)
    })

    visiting.for([
      ['both', 'server'],
      ['browser', 'browser'],
    ])('a plugin that fails on side "%s" is reported by the %s', async ([failing, side], { visit }) => {
      await visit.load(`/?theme=${failing}`)
      await visit.expectOneFault(side, 'app/plugins/2.theme.ts:5')
    })

    visiting('the callbacks of definePageMeta have their lines, on both sides', async ({ visit }) => {
      const places = { '/film?cast=1': 'film.vue:17', '/film?shelf=top': 'film.vue:4', '/series': 'series.vue:2' }
      await visit.load('/')
      for (const path of Object.keys(places)) {
        await visit.request(path)
        await visit.page.evaluate(`router.push('${path}').catch(() => {})`)
      }
      const found = (await visit.reports(3)).map(({ tags, frames: [top] }) => `${tags.side} ${top.file}:${top.line}`)
      const expected = Object.values(places).flatMap((at) => [`browser app/pages/${at}`, `server app/pages/${at}`])
      expect(found.sort()).toEqual(expected.sort())
    })

    visiting('one fault is one issue, whichever side meets it', async ({ visit }) => {
      await visit.load('/hours')
      await visit.navigate('/hours')
      await visit.sees('Hours 500')
      expect((await visit.reports(1)).map(({ tags }) => tags.side).sort()).toEqual(['browser', 'server'])
    })

    visiting("a click's error has its route and steps, and leaves the page as it is", async ({ visit }) => {
      await visit.click('Buy')
      const { breadcrumbs } = await visit.expectOneFault('browser', 'app/utils/total.ts:5', { route: { pattern: '/' } })
      const steps = breadcrumbs.map(({ message }) => message)
      expect(steps).toEqual(expect.arrayContaining(['from an extension', expect.stringContaining('Buy')]))
      await visit.sees('Home')
    })

    visiting('an error that NuxtErrorBoundary catches', async ({ visit }) => {
      await visit.click('Wrap')
      await visit.page.getByText('No wrapping today').waitFor()
      await visit.expectOneFault('browser', 'app/pages/index.vue:4')
    })

    visiting('an API route, whose response names the report', async ({ visit }) => {
      const { headers } = await visit.request('/api/orders/7')
      await visit.expectOneFault('server', 'server/api/orders/[id].ts:3', {
        id: headers.get('x-witness-report'),
        request: { url: '/api/orders/7', route: '/api/orders/:id', status: 500 },
      })
      expect(headers.get('access-control-expose-headers')).toBe('x-witness-report')
    })

    visiting('an async beforeSend is awaited, and the response still names the report', async ({ visit }) => {
      const { headers } = await visit.request('/api/orders/7?hook=slow')
      expect(await visit.reports(1)).toMatchObject([{ id: headers.get('x-witness-report'), message: 'scrubbed' }])
    })

    visiting('a beforeSend that fails withholds the reports of both sides, and is one mail', async ({ visit }) => {
      await visit.load('/?theme=browser&hook=broken')
      await visit.request('/api/orders/7?hook=broken')
      const notice = { message: expect.stringContaining('beforeSend'), stack: null, location: null, request: null }
      expect(await visit.reports(1)).toMatchObject([notice, notice])
      expect(await visit.onlyMail()).toContain('beforeSend')
    })

    visiting('an API route that fails, twice, for a page that is being rendered', async ({ visit }) => {
      expect(await visit.load('/fetching?from=prices')).toBe(200)
      const causes = [{ message: 'The list is empty' }]
      await visit.expectOneFault('server', 'server/api/prices.ts:2', { name: 'RangeError', causes })
    })

    visiting('server middleware, which fails again for the error page', async ({ visit }) => {
      await visit.request('/', { accept: 'text/html', cookie: 'session={}' })
      await visit.expectOneFault('server', 'server/middleware/session.ts:3')
    })

    visiting('a stray rejection, which the server survives', async ({ visit }) => {
      await visit.request('/api/stray')
      await visit.expectOneFault('server', 'server/api/stray.ts:2', { name: 'Error' })
    })

    visiting.for([
      ['$fetch', (visit) => visit.click('Save')],
      ['useFetch', (visit) => visit.navigate('/fetching?from=orders/7')],
    ])("a failed %s is linked to the server's error, and the two are one mail", async ([_name, act], { visit }) => {
      await act(visit)
      const reports = await visit.reports(2)
      const [ofServer, ofPage] = ['server', 'browser'].map((side) => reports.find(({ tags }) => tags.side === side))
      expect(await visit.onlyMail()).toContain('server/api/orders/[id].ts:3')
      const { linkedIssues } = await receiver.get(`/api/issues/${ofPage.issueId}`)
      expect(linkedIssues).toMatchObject([{ side: 'server', issue: { id: ofServer.issueId } }])
    })

    visiting('404s, other 4xx and ignored errors are no faults', async ({ visit }) => {
      const headings = { '/nowhere': 'Error 404', '/gone': 'Error 404', '/fetching?from=refused': 'Fetching error' }
      for (const [path, heading] of Object.entries(headings)) {
        for (const open of [visit.load, visit.navigate]) {
          await open(path)
          await visit.sees(heading)
          await visit.reports(0)
        }
      }
      await visit.load('/fetching?from=ignored')
      const logged = visit.page.waitForEvent('console', (line) => line.text().includes('FetchError'))
      await visit.click('Refuse')
      await logged
      expect(await visit.reports(0)).toEqual([])
    })

    visiting(
      "an upstream's refusal that breaks a render is counted, and alerts at the third visitor",
      async ({ visit, onTestFinished }) => {
        const upstream = await serveSite(scratchFolder(), (request, response) =>
          response.writeHead(Number(request.url!.slice(1))).end(),
        )
        onTestFinished(() => upstream.close())
        const statusOf = async (path, status, visitor = 'a') =>
          (
            await visit.request(`${path}from=${upstream.url}/${status}`, {
              'user-agent': `Mozilla/5.0 ${visitor}`,
              accept: 'text/html',
            })
          ).status
        for (const path of ['/catalogue?by=useFetch&', '/catalogue?by=words&', '/api/catalogue?'])
          await statusOf(path, 401)
        await statusOf('/catalogue?', 404)
        await visit.reports(0)

        for (const visitor of 'aaab') {
          expect(await statusOf('/catalogue?', 401, visitor)).toBe(401)
          // Reports that wait together are sent as one, with the first one's visitor.
          await visit.reports(1)
        }
        await statusOf('/catalogue?by=route&', 403)
        const reports = await visit.reports(2)
        expect(new Set(reports.map(({ capture, level }) => `${capture} ${level}`))).toEqual(
          new Set(['upstream warning']),
        )
        const issues = await receiver.issues({ environment: visit.environment })
        expect(issues.sort((one, other) => one.id - other.id)).toMatchObject([
          { count: 4 },
          { count: 1, file: 'server/api/catalogue.ts' },
        ])
        expect(
          (await receiver.get('/api/alerts')).alerts.filter(({ environment }) => environment === visit.environment),
        ).toEqual([])

        await statusOf('/catalogue?', 401, 'c')
        await visit.reports(2)
        expect(await visit.onlyMail()).toContain('401 Unauthorized')
      },
    )

    // Nitro takes no part in a replay.
    visiting.skipIf(toolchain === 'nuxt4-nitro3')(
      'a fault after the first page has a test, and one on that page says why not',
      async ({ visit }) => {
        const testOf = async (file) => {
          const { id } = (await receiver.issues({ environment: visit.environment })).find(
            (issue) => issue.file === file,
          )
          return (await receiver.request('GET', `/api/issues/${id}/reproduction`)).text()
        }
        await visit.load('/?record')
        await visit.page.getByRole('button', { name: 'Buy' }).click()
        await visit.page.evaluate(`router.push('/stock')`)
        await visit.reports(2)
        expect(await testOf('app/utils/total.ts')).toContain('The server rendered that page')

        await vi.waitUntil(async () => (await testOf('app/pages/stock.vue')).includes('@playwright/test'), PATIENCE)
        const stock = await testOf('app/pages/stock.vue')
        expect(stock.match(/(?<=await step\(\(\) => ).*(?=\))/g)).toEqual(["navigate('/stock')"])
        expect(await runTests({ stock }, visit.server.url)).toEqual({
          stock: expect.stringContaining("reading 'length'"),
        })
      },
    )

    visiting('requests that run side by side each keep their own user', async ({ visit }) => {
      const cookie = 'session={"user":{"id":"bob"}}'
      await Promise.all([
        visit.request('/account?name=ann'),
        visit.request('/account?bob', { cookie }),
        visit.request('/account'),
      ])
      const reports = await visit.reports(1)
      expect(Object.fromEntries(reports.map(({ request, user }) => [request.url, user?.id ?? null]))).toEqual({
        '/account?name=ann': 'ann',
        '/account?bob': 'bob',
        '/account': null,
      })
      expect(reports.find(({ user }) => user?.id === 'ann').data).toEqual({ name: 'ann' })
    })

    visiting('a visitor who hangs up is no fault', async ({ visit }) => {
      const logged = (text: string) => vi.waitUntil(() => visit.server.log().includes(text), PATIENCE)
      const upload = request(`${visit.server.url}/api/upload`, { method: 'POST', headers: { 'content-length': 100 } })
      upload.on('error', () => undefined).write('{')
      await logged('Reading the upload')
      upload.destroy()
      await logged('The upload has ended')
      expect(await visit.reports(0)).toEqual([])
    })

    visiting('a host that offers waitUntil is kept waiting for the report', async ({ visit }) => {
      await visit.request('/api/frozen').catch(() => undefined)
      await visit.server.exited
      expect(await receiver.issues({ environment: visit.environment })).toMatchObject([
        { file: 'server/api/frozen.ts' },
      ])
    })

    visiting('a server that is stopped sends its last report', async ({ visit }) => {
      await visit.request('/api/orders/7')
      await visit.server.stop()
      expect(await receiver.issues({ environment: visit.environment })).toMatchObject([
        { file: 'server/api/orders/[id].ts' },
      ])
    })
  })

  test('a Nitro plugin that keeps the server from starting is fatal', async () => {
    const variables = { NO_DATABASE: '1', NUXT_PUBLIC_WITNESS_ENVIRONMENT: 'unstarted' }
    await expect(run(['.output/server/index.mjs'], variables)).rejects.toThrow('No database')
    const issue = { file: 'server/plugins/database.ts', line: 2, level: 'fatal', count: 1 }
    expect(await receiver.issues({ environment: 'unstarted' })).toMatchObject([issue])
  })

  test('the endpoint is changed at run time, on both sides', async () => {
    const other = await startReceiver()
    const moved = await startServer(app.root, ['.output/server/index.mjs'], { NUXT_PUBLIC_WITNESS_ENDPOINT: other.url })
    const tab = await browser.newPage()
    try {
      await tab.goto(`${moved.url}/?theme=browser`)
      await fetch(`${moved.url}/api/prices`)
      await expect.poll(() => other.issues({ environment: 'built' })).toHaveLength(2)
    } finally {
      await Promise.all([tab.close(), moved.stop(), other.stop()])
    }
  })

  // The toolchain with Nitro 3 has no vue-tsc.
  test.skipIf(toolchain === 'nuxt4-nitro3')('the app passes vue-tsc', async () => {
    const { stdout } = await run(['node_modules/vue-tsc/bin/vue-tsc.js', '--noEmit']).catch((failure) => failure)
    expect(stdout).toBe('')
  })
})

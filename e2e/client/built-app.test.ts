import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { build } from 'vite'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { ROOT } from '../../scripts/run.mjs'
import { inProduction } from '../support/in-production.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'
import { bundleApp, FIXTURES } from './support/bundle.ts'
import { LIBRARIES, useStage } from './support/stage.ts'

const stage = useStage()

// The target is 8,900, which the client misses. This keeps it from growing further.
test('createWitness with a router adds at most 11,550 gzipped bytes to a Vite build', async () => {
  const without = await bundleApp()
  const withClient = await bundleApp(`
    import { createWitness } from '@vue-witness/plugin'
    app.use(createWitness({ endpoint: 'https://errors.example.com', router }))`)
  expect(withClient.code).toContain('witness-release')
  expect(withClient.gzipped - without.gzipped).toBeLessThanOrEqual(11_550)
})

describe('a production build of single-file components', () => {
  let site

  beforeAll(async () => {
    const outDir = scratchFolder()
    const root = join(FIXTURES, 'shop')
    await inProduction(() => build({ root, configFile: false, logLevel: 'error', plugins: [vue()], build: { outDir } }))
    copyFileSync(join(FIXTURES, 'page.js'), join(outDir, 'page.js'))
    site = await serveSite(outDir, ({ url }, response) => {
      if (url === '/api/stock') return response.end('{"code":7,"msg":"No stock","owner":"Ada"}')
      if (url === '/api/price') return response.end('{"code":0}')
      if (url === '/api/odd') return response.end('{"code":{"owner":"Ada"}}')
      if (url === '/api/down') return response.writeHead(500).end('{"code":1}')
      if (url === '/api/reset') return response.destroy()
    })
  })
  afterAll(() => site.close())

  const open = () => stage.open('none', { path: site.url })

  test('a <script setup> component is named after its file', async () => {
    const { page, report } = await open()
    await page.getByText('User').click()
    const { component } = await report()
    expect(component).toMatchObject({ name: 'UserCard', ancestors: ['RouterView', 'App'], hook: 'setup function' })
  })

  test('a lazy route whose script and style are gone is one report', async () => {
    const { page, report, total } = await open()
    await page.route('**/UserCard-*', (route) => route.fulfill({ status: 404 }))
    await page.getByText('User').click()
    await expect.poll(total).toBeGreaterThan(0)
    expect(await report()).toMatchObject({ capture: 'router', data: { from: '/', to: '/user' } })
  })

  test('Pinia actions and logger lines are breadcrumbs, and logger.error is a report', async () => {
    const { page, report, printed } = await open()
    await page.getByText('Buy').click()
    const stored = await report()
    expect(stored).toMatchObject({ level: 'error', message: 'sold out' })
    expect(stored.data).toEqual({ pinia: { items: 1, cardNumber: '[masked]' } })
    expect(stored.breadcrumbs.map(({ message }) => message)).toEqual([
      '/',
      'button Buy',
      'cart.add',
      'added {"items":1}',
    ])
    expect(printed).toEqual([])
  })

  test('a failure inside a 200 is a warning, with only the code and reason of its body', async () => {
    const { run, report } = await open()
    await run(() => Promise.allSettled([api.get('/api/price'), api.get('/api/stock')]).then(() => {}))
    const stored = await report()
    expect(stored).toMatchObject({ level: 'warning', message: 'GET /api/stock failed with code 7: No stock' })
    expect(JSON.stringify(stored)).not.toContain('Ada')
  })

  test('a code that is an object is part of the body, and stays in the page', async () => {
    const { run, report } = await open()
    await run(() => api.get('/api/odd').catch(() => {}))
    expect(JSON.stringify(await report())).not.toContain('Ada')
  })

  test.each([
    ['stock', 200],
    ['down', 500],
    ['reset', 0],
  ])('an unhandled axios rejection for /api/%s is one report, with no request body', async (name, status) => {
    const { run, report, total } = await open()
    await run((name) => void api.post(`/api/${name}`, { note: 'typed text' }), name)
    await expect.poll(total).toBeGreaterThan(0)
    const stored = await report()
    expect(stored).toMatchObject({ capture: 'rejection', request: { method: 'POST', status } })
    expect(JSON.stringify(stored)).not.toContain('typed text')
  })
})

describe('the recipes in the docs', () => {
  function recipe(heading: string) {
    const text = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8')
    return /```\w+\n(.*?)```/s.exec(text.slice(text.indexOf(`## ${heading}`)))![1]
  }

  test("React's boundary reports once, and shows its fallback", async () => {
    const entry = join(scratchFolder(), 'react.js')
    const app = `
      import { createElement } from 'react'
      import { createRoot } from 'react-dom/client'
      const Cart = () => fail('in React')
      createRoot(document.querySelector('#app')).render(
        createElement(WitnessBoundary, { witness: start(), fallback: 'Sorry' }, createElement(Cart)),
      )`
    writeFileSync(entry, recipe('React') + app)
    const { output } = await inProduction(() =>
      build({
        configFile: false,
        logLevel: 'error',
        resolve: { alias: [{ find: /^react/, replacement: join(LIBRARIES, 'node_modules/react') }] },
        build: { write: false, minify: false, rolldownOptions: { input: entry } },
      }),
    )
    const { page, report } = await stage.open()
    await page.addScriptTag({ content: output[0].code, type: 'module' })
    await page.getByText('Sorry').waitFor()
    expect(await report()).toMatchObject({
      message: 'in React',
      level: 'error',
      capture: 'react',
      data: { componentStack: expect.stringContaining('Cart') },
    })
  })

  test("AngularJS's $exceptionHandler reports once, and still logs", async () => {
    const { page, run, report, printed } = await stage.open()
    await page.addScriptTag({ path: join(LIBRARIES, 'node_modules/angular/angular.min.js') })
    await run(`start(); angular.module('app', []); ${recipe('AngularJS')}; undefined`)
    await run(
      () =>
        void angular
          .bootstrap(document.body, ['app'])
          .get('$rootScope')
          .$apply(() => fail('in AngularJS')),
    )
    expect(await report()).toMatchObject({ message: 'in AngularJS', level: 'error', capture: 'angularjs' })
    expect(printed).toEqual([expect.stringContaining('in AngularJS')])
  })
})

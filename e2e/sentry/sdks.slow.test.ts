import { execFileSync } from 'node:child_process'
import { request as forward } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/browser.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'
import { createApp } from '../toolchains/support.ts'
import { fixtures, startStage } from './support.ts'

const COMPLAINT = /\b(?:error|warn(?:ing)?|fail(?:ed|ure)?)\b/i
const TEMPLATE_LINE = '<p>To {{ order.delivery.street }}</p>'

let browser: Awaited<ReturnType<typeof launchChromium>>
beforeAll(async () => {
  browser = await launchChromium()
  return () => browser.close()
})

async function openStage(publicUrl?: string) {
  const stage = await startStage(publicUrl)
  onTestFinished(stage.close)
  return stage
}

/** Loads the shop anew for each button, and waits for the receiver to have answered its report. */
async function clickEach(dist: string, query: Record<string, string>, buttons: string[]) {
  const site = await serveSite(dist, async (request, response) => {
    if (request.url.startsWith('/api/')) return response.writeHead(404).end()
    if (request.url !== '/tunnel') return false
    const body = await buffer(request)
    const { origin, pathname } = new URL(JSON.parse(`${body}`.split('\n')[0]).dsn)
    const answer = await fetch(`${origin}/api${pathname}/envelope/`, { method: 'POST', body })
    return response.writeHead(answer.status).end(await answer.text())
  })
  for (const button of buttons) {
    const page = await browser.newPage()
    await page.goto(`${site.url}/?${new URLSearchParams(query)}`)
    const answered = page.waitForResponse((response) =>
      /"type":"event"|"message"/.test(response.request().postData() ?? ''),
    )
    await page.click(`#${button}`)
    expect((await answered).ok()).toBe(true)
    await page.close()
  }
  await site.close()
}

/** Passes on what lies under `/errors`, and under `/api/0` for sentry-cli, which takes no sub-path. */
async function startProxy(target: () => string) {
  const proxy = await serveSite(scratchFolder(), (request, response) => {
    if (!/^\/(?:errors|api\/0)\//.test(request.url)) return response.writeHead(404).end()
    const { method, headers } = request
    const onward = forward(target() + request.url.replace(/^\/errors/, ''), { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    )
    return request.pipe(onward)
  })
  onTestFinished(proxy.close)
  return `${proxy.url}/errors`
}

describe.each([
  ['sentry11-vue3', 'vue3'],
  ['sentry10-vue2', 'vue2'],
] as const)('%s', (toolchain, vue) => {
  /** In a repository, where the plugins also send its commits. */
  async function createShop() {
    const shop = await createApp(toolchain, ...fixtures('shop', vue))
    const git = (...args: string[]) => execFileSync('git', args, { cwd: shop.root, stdio: 'pipe' })
    git('init')
    git('remote', 'add', 'origin', 'https://git.example/acme/shop.git')
    git('add', 'src')
    git('-c', 'user.name=Shop', '-c', 'user.email=team@shop.example', 'commit', '--no-gpg-sign', '--message', 'Open')
    return shop
  }

  test("with only Sentry's SDK and Vite plugin, the mail has the template's line, and our client shares each issue", async () => {
    const [shop, { env, dsn, inbox, receiver, newestReport }] = [await createShop(), await openStage()]
    const buttons = ['receipt', 'stock', 'pay', 'dialog']
    expect(await shop.build({ args: ['vite', 'sentry', 'sentry'], env })).not.toMatch(COMPLAINT)
    await clickEach(shop.dist, { dsn }, buttons)

    const { text } = await inbox.next()
    expect(text).toContain('src/Receipt.vue:4')
    expect(text).toContain(TEMPLATE_LINE)
    expect(await newestReport('street')).toMatchObject({
      release: '1.4.0',
      finding: { text: 'order.delivery is null' },
      component: { name: 'Receipt', props: { order: '[Object]' }, hook: expect.stringContaining('render') },
      user: { id: '7' },
      breadcrumbs: expect.arrayContaining([expect.objectContaining({ type: 'click' })]),
    })

    await shop.build({ args: ['vite', 'witness', 'witness'], env })
    await clickEach(shop.dist, { endpoint: receiver.url, project: 'default' }, buttons)
    expect(await receiver.issues({ sort: 'firstSeen' })).toMatchObject([
      { count: 2, noise: 'cancelled' },
      { count: 2, title: 'POST /api/orders/:id/pay failed with status 404' },
      { count: 2, finding: 'stock.shelves is undefined' },
      { count: 2, finding: 'order.delivery is null' },
    ])
  })

  test('the webpack plugin works too, under a sub-path', async () => {
    const stage = await openStage(await startProxy(() => stage.receiver.url))
    const [shop, env] = [await createShop(), stage.env]
    // Before version 11, the plugins run sentry-cli.
    if (toolchain === 'sentry10-vue2') env.SENTRY_URL = new URL(env.SENTRY_URL).origin
    expect(await shop.build({ args: ['webpack', 'sentry', 'sentry'], env })).not.toMatch(COMPLAINT)
    await clickEach(shop.dist, { dsn: stage.dsn }, ['receipt'])
    const [frame] = (await stage.newestReport('street')).frames
    expect(frame).toMatchObject({ file: 'src/Receipt.vue', line: 4 })
  })

  test('an error that has come through a tunnel is mended by a late upload from sentry-cli', async () => {
    const [shop, { env, dsn, run, newestReport }] = [await createShop(), await openStage()]
    async function cli(...args: string[]) {
      const { code, log } = await run(shop.root, ['node_modules/.bin/sentry-cli', ...args])
      expect(log).not.toMatch(COMPLAINT)
      expect(code).toBe(0)
    }
    await shop.build({ args: ['vite', 'sentry', 'none'], env })
    await cli('sourcemaps', 'inject', 'dist')
    await clickEach(shop.dist, { dsn, tunnel: '/tunnel' }, ['receipt'])
    expect((await newestReport('street')).frames[0].unmapped).toContain('no map for debug ID')

    await cli('info')
    await cli('releases', 'new', '1.4.0')
    await cli('sourcemaps', 'upload', 'dist')
    await cli('releases', 'finalize', '1.4.0')
    await expect
      .poll(async () => (await newestReport('street')).frames[0])
      .toMatchObject({ file: 'src/Receipt.vue', line: 4 })

    const refused = await run(shop.root, ['node_modules/.bin/sentry-cli', 'sourcemaps', 'upload', '-p', 'none', 'dist'])
    expect(refused.log).toContain('There is no project "none"')
  })

  test("our own plugin's maps serve Sentry's SDK", async () => {
    const [shop, { env, dsn, inbox }] = [await createShop(), await openStage()]
    await shop.build({ args: ['vite', 'sentry', 'witness'], env })
    await clickEach(shop.dist, { dsn }, ['receipt'])
    expect((await inbox.next()).text).toContain(TEMPLATE_LINE)
  })

  test("an error from Sentry's Node SDK is mailed with its line, from source as written and from a build", async () => {
    const server = await createApp(toolchain, ...fixtures('servers'))
    const { env, dsn, inbox, run } = await openStage()
    expect(await server.build({ env })).not.toMatch(COMPLAINT)
    for (const script of ['job.js', 'dist/job.js']) {
      await run(server.root, [process.execPath, script], { SENTRY_DSN: dsn })
      const { text } = await inbox.next()
      expect(text).toContain('job.js:6')
      expect(text).toContain('return invoice.customer.balance')
    }
  })
})

// The plugins bring this tool, which from version 4 is also what `@sentry/cli` installs.
test('`sentry info` confirms a token, and no other', async () => {
  const [{ root }, { run }] = [await createApp('sentry11-vue3'), await openStage()]
  const info = ['node_modules/.bin/sentry', 'info']
  expect(await run(root, info)).toEqual({ code: 0, log: expect.stringContaining('Verified: yes') })
  expect((await run(root, info, { SENTRY_AUTH_TOKEN: 'another' })).log).toContain('Not authenticated')
})

test("an error from Python's SDK is mailed with its line and cause, and without its variables", async () => {
  const { dsn, inbox, receiver, run, newestReport } = await openStage()
  const { log } = await run(fixtures('servers')[0], ['/usr/bin/python3', '-B', 'job.py'], { SENTRY_DSN: dsn })
  expect(log, 'it needs the package python3-sentry-sdk').toContain('LookupError')

  await expect.poll(() => inbox.mails.map(({ text }) => text).join()).toContain('shop/prices.py:9')
  expect(inbox.mails.map(({ text }) => text).join()).toContain('raise LookupError("The prices are damaged") from error')
  expect(await receiver.issues({ sort: 'firstSeen' })).toMatchObject([
    { title: 'LookupError: The prices are damaged' },
    { title: 'ana has no address', count: 2 },
  ])
  const report = await newestReport('damaged')
  expect(report).toMatchObject({ release: '1.4.0', browser: 'Python 3', causes: [{ name: 'JSONDecodeError' }] })
  expect(report.causes[0].frames.map(({ inApp }) => inApp)).toEqual([false, false, false, true])
  expect(report.breadcrumbs[0]).toMatchObject({ type: 'console', message: 'Pricing has begun' })
  expect(JSON.stringify(report)).not.toContain('Ana Local')
})

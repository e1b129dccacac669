import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { witness } from '@vue-witness/vite-plugin'
import { build, createServer } from 'vite'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { agentOf } from '../../receiver/test/mcp/support.ts'
import { expectAccessible, useBrowser } from '../dashboard/support.ts'
import { ADMIN_TOKEN, UPLOAD_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'
import { inProduction } from '../support/in-production.ts'
import { startInbox } from '../support/inbox.ts'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'
import { answerAsApi, copyClub, PRIVATE, TOKEN } from './club.ts'
import { runTests } from './support.ts'

const press = (page, name, index = 0) => page.getByRole('button', { name }).nth(index).click()

/** For as long as a person takes to see what has opened. */
async function restOn(page, text) {
  await page.getByText(text).hover()
  await page.waitForTimeout(100)
}

const FAULTS = {
  renamed: {
    path: '/members?from=Zyxwmail',
    async act(page) {
      await Promise.all([page.waitForResponse(/q=Renew/), page.getByLabel('Search').pressSequentially('Renew')])
      await page.waitForFunction("document.querySelectorAll('.member').length === 10")
      await press(page, 'Loans', 7)
    },
    error: "Cannot read properties of undefined (reading 'length')",
    cameFrom: { method: 'GET', url: '/api/members', path: 'rows[7].loans', is: 'missing', similar: ['loan_ids'] },
  },
  form: {
    path: '/sign-in',
    async act(page) {
      await page.getByLabel('Branch').selectOption('South')
      await page.getByText('Remember me').click({ position: { x: 60, y: 5 } })
      await page.getByPlaceholder('Email').pressSequentially('zyxw@zyxw.example')
      await page.getByPlaceholder('Password').fill('over')
      await press(page, 'Show')
      await page.getByPlaceholder('Password').fill('overdue')
      await page.keyboard.press('Enter')
    },
    error: "Cannot read properties of null (reading 'name')",
    cameFrom: { method: 'POST', url: '/api/sessions', path: 'account.branch', is: 'null', requestId: 'req-41' },
  },
  retyped: {
    path: '/members',
    async act(page) {
      for (const index of [1, 3]) {
        if (index === 3) await page.goBack()
        await page.getByRole('link').nth(index).click()
        await page.getByRole('heading').waitFor()
      }
      await page.getByText('Fine').click()
    },
    error: '.toFixed is not a function',
    cameFrom: { url: '/api/members/:id', path: 'fine', is: 'text' },
  },
  scrolled: {
    path: '/news',
    async act(page) {
      await page.getByText('has news').first().hover()
      await page.mouse.wheel(0, 5000)
    },
    error: /is not iterable|Symbol\.iterator/,
    cameFrom: { url: '/api/news', path: 'stories', is: 'null' },
  },
  tapped: {
    path: '/shelf',
    act: (page) => page.locator('img').nth(1).click(),
    error: "null (reading 'name')",
    cameFrom: { url: '/api/shelf', path: 'books[1].author', is: 'null' },
  },
  early: {
    path: '/members/765405',
    act: (page) => press(page, 'Renew'),
    error: "null (reading 'name')",
    cameFrom: null,
  },
  menus: {
    path: '/members/765401',
    async act(page) {
      await page.getByRole('heading').waitFor()
      await restOn(page, 'Account')
      await page.getByText('Show card').click()
      await page.getByText('Library card').click({ button: 'right' })
      await restOn(page, 'More')
      await page.getByText('Archive').click()
    },
    error: "undefined (reading 'clear')",
    cameFrom: null,
  },
  thrown: { path: '/members', act: (page) => press(page, 'Suspend', 2), error: 'books are out', cameFrom: null },
  dead: {
    path: '/members/765401',
    async act(page) {
      await page.getByRole('heading').waitFor()
      await page.getByTestId('print').click({ clickCount: 3 })
    },
    error: 'Pressing "Print" does nothing',
    cameFrom: null,
  },
}
const eachFault = (describe) =>
  Object.fromEntries(Object.entries(FAULTS).map(([name, fault]) => [name, describe(fault)]))
const FAILING = eachFault(({ error }) =>
  typeof error === 'string' ? expect.stringContaining(error) : expect.stringMatching(error),
)

const openPage = useBrowser()
const [issues, tests, recordings] = [{}, {}, {}]
/** What the API or the receiver is asked while tests run, which must be nothing. */
const strayRequests = []
let browser, inbox, receiver, site, broken

async function buildClub(version, endpoint, plugins = []) {
  const config = copyClub(version, endpoint)
  await inProduction(() => build({ ...config, plugins: [...config.plugins, ...plugins] }))
  return join(config.root, 'dist')
}

async function visit({ path, act }) {
  const page = await browser.newPage()
  await page.context().addCookies([{ name: 'sid', value: 'Zyxwsession', url: site.url }])
  await page.addInitScript((token) => Object.assign(localStorage, { token, draft: '{"to":"Zyxw"}' }), TOKEN)
  const receipt = page.waitForResponse(/\/reports$/, { timeout: 60_000 }).then((response) => response.json())
  await page.goto(site.url + path)
  await act(page)
  return { page, receipt }
}

/** Serves a build with its API down. */
async function serveAlone(dist) {
  const alone = await serveSite(dist, ({ url }) => void (url.includes('api/') && strayRequests.push(url)))
  onTestFinished(alone.close)
  return alone.url
}

beforeAll(async () => {
  ;[browser, inbox] = await Promise.all([launchChromium(), startInbox()])
  receiver = await startReceiver({ env: { ...inbox.env, WITNESS_ALERTS_PER_HOUR: '0' } })
  broken = await buildClub('broken', receiver.url, [
    witness({ endpoint: receiver.url, token: UPLOAD_TOKEN, release: '1.0' }),
  ])
  site = await serveSite(broken, answerAsApi)
  for (const [name, fault] of Object.entries(FAULTS)) {
    const { page, receipt } = await visit(fault)
    const sent = await page.waitForResponse(/\/recording$/)
    expect(sent.status(), name).toBe(202)
    recordings[name] = sent.request().postData()
    const { issueId } = await receiver.report((await receipt).record[0])
    issues[name] = await receiver.get(`/api/issues/${issueId}`)
    tests[name] = await (await receiver.request('GET', `/api/issues/${issueId}/reproduction`)).text()
    await page.close()
  }
})
afterAll(() => Promise.all([browser?.close(), receiver?.stop(), inbox?.close(), site?.close()]))

test('each test fails with its error, with the API down, and sends no report', async () => {
  const before = await receiver.issues()
  expect(await runTests(tests, await serveAlone(broken))).toEqual(FAILING)
  expect(strayRequests).toEqual([])
  expect(await receiver.issues()).toEqual(before)
})

test('each passes once its fault is mended', async () => {
  const elsewhere = await serveSite(scratchFolder(), ({ url }) => void strayRequests.push(url))
  onTestFinished(elsewhere.close)
  const mended = await buildClub('mended', elsewhere.url)
  expect(await runTests(tests, await serveAlone(mended))).toEqual(eachFault(() => 'passed'))
  expect(strayRequests).toEqual([])
})

/** Reloads every page once, at the first click, as Vite does when it finds a new dependency. */
function reloadOnce() {
  return {
    name: 'reload-once',
    transformIndexHtml: () => [{ tag: 'script', children: "addEventListener('click', () => fetch('/clicked.txt'))" }],
    configureServer({ middlewares, ws }) {
      let clicks = 0
      middlewares.use('/clicked.txt', (_request, response) => {
        if (++clicks === 1) ws.send({ type: 'full-reload' })
        response.end()
      })
    },
  }
}

test('tests fail against a dev server too, which has another prefix for the API and may reload the page', async () => {
  vi.stubEnv('NODE_ENV', 'development')
  const config = copyClub('broken', receiver.url)
  const server = await createServer({
    ...config,
    plugins: [...config.plugins, reloadOnce()],
    cacheDir: scratchFolder(),
    server: { host: '127.0.0.1', port: 0, fs: { strict: false } },
  })
  onTestFinished(() => (vi.unstubAllEnvs(), server.close()))
  await server.listen()
  const { renamed, form, retyped } = tests
  expect(await runTests({ form }, server.resolvedUrls.local[0])).toEqual({ form: FAILING.form })
  expect(await runTests({ renamed, retyped }, server.resolvedUrls.local[0])).toEqual({
    renamed: FAILING.renamed,
    retyped: FAILING.retyped,
  })
})

test('a step that can not be done fails the test, and so does a replay that goes astray', async () => {
  const moved = tests.thrown.replace("'Suspend'", "'Ban'").replace('15_000', '1000')
  const refused = tests.form.replace(/fill\('\w+@/, "fill('")
  const signedOut = tests.scrolled.replace("'token'", "'other'")
  const results = await runTests({ moved, refused, signedOut }, await serveAlone(broken))
  expect(results.refused).toContain('The last step did not lead to POST /api/sessions.')
  expect(results.signedOut).toMatch(/came from \/api\/news\?page=1, which was never asked for. The page is .*\/sign-in/)
  expect(results.moved).toMatch(/Step 1 could not be done: .*getByRole\('button', {\s*name: 'Ban'/)
})

test('a test reads as a person would write it', () => {
  const stepsOf = (name) => tests[name].match(/(?<=await step\(\(\) => ).*(?=\))/g)
  expect(stepsOf('form')).toEqual([
    "page.getByRole('combobox', { name: 'Branch' }).selectOption({ index: 1 })",
    "page.locator('label:visible', { hasText: 'Remember me' }).click()",
    expect.stringMatching(/^page.getByRole\('textbox', { name: 'Email' }\).fill\('\w{4}@\w{4}\.\w{7}'\)$/),
    "page.getByRole('textbox', { name: 'Password' }).fill('Xx1!xxxxxxxx')",
    "page.getByRole('button', { name: 'Show' }).click()",
    "page.getByRole('textbox', { name: 'Password' }).fill('Xx1!xxxxxxxx')",
    "page.keyboard.press('Enter')",
  ])
  expect(stepsOf('renamed').at(-1)).toBe("page.getByRole('button', { name: 'Loans' }).nth(7).click()")
  expect(stepsOf('menus')).toEqual([
    "page.locator('div.account:visible', { hasText: 'Account' }).hover({ force: true })",
    "page.locator('div.popover:visible', { hasText: 'Show card' }).click()",
    "page.locator('div.card:visible', { hasText: 'Library card' }).click({ button: 'right' })",
    "page.locator('div.dropdown-menu:visible', { hasText: 'More' }).hover({ force: true })",
    "page.locator('div.dropdown-menu:visible', { hasText: 'Archive' }).click()",
  ])
  expect(stepsOf('tapped')).toEqual(["page.locator('.book img:visible').nth(1).click()"])
  expect(stepsOf('retyped')).toContain("navigate('/members')")
  expect(stepsOf('dead')[0]).toBe("page.getByTestId('print').dblclick()")
})

test('nothing private is in a recording or a test', () => {
  const claims = Buffer.from(/e30\.([\w+/]+)/.exec(recordings.form)[1], 'base64').toString()
  expect([claims, ...Object.values(recordings), ...Object.values(tests)].join().match(PRIVATE)).toBeNull()
  // The app's code has these words, but one was typed, one was a password, and one is a secret.
  expect(recordings.renamed).not.toMatch(/=Re|Renew/)
  expect(recordings.form).not.toMatch(/overdue|librarian/)
  expect(recordings.thrown).toContain('overdue')
})

test('a bad value is traced to its answer, and a fault of the code to none', () => {
  const found = Object.fromEntries(Object.entries(issues).map(([name, { cameFrom }]) => [name, cameFrom]))
  expect(found).toMatchObject(eachFault(({ cameFrom }) => cameFrom))
})

test('the next visitor is asked for no recording', async () => {
  const { page, receipt } = await visit(FAULTS.thrown)
  expect(await receipt).toEqual({ ids: [expect.any(String)], refused: [] })
  await page.close()
})

test('the mail, the page, an agent and the command all lead to the test', async () => {
  const { id } = issues.renamed
  const cause = 'From GET /api/members: rows[7].loans is missing; it has loan_ids'
  const { text, html } = await vi.waitUntil(() => inbox.mails.find(({ text }) => text.includes(`issues/${id}\n`)))
  expect([text, html]).toEqual([expect.stringContaining(cause), expect.stringContaining(cause)])

  const page = await openPage(receiver.url, { path: /#\S+show=reproduction/.exec(text)[0] })
  await page.getByText(cause).waitFor()
  await page.getByText('Request id req-41').waitFor()
  await expectAccessible(page)
  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')])
  expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
    `issue-${id}.spec.js`,
    tests.renamed,
  ])

  const { call } = await agentOf(receiver)
  expect(await call('get_issue', { id })).toContain(cause)
  expect(await call('get_reproduction', { id })).toBe(tests.renamed)

  const options = { cwd: scratchFolder(), env: { VUE_WITNESS_TOKEN: ADMIN_TOKEN } }
  const reproduce = (id) => runCli(['reproduce', id, '--endpoint', receiver.url], options)
  expect(await reproduce(`${id}`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`test issue-${id}.spec.js`),
  })
  expect(readFileSync(join(options.cwd, `issue-${id}.spec.js`), 'utf8')).toBe(tests.renamed)
  expect(await reproduce(`${id}`)).toMatchObject({ code: 1, stderr: expect.stringContaining('there already') })
  expect(await reproduce('999')).toMatchObject({ code: 1, stderr: expect.stringContaining('no issue 999') })
})

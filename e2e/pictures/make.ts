// Makes docs/images/ from a real run: the demo shop's bugs are clicked in Chromium, then repeated over two days.
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import tour from '../../demo/tour.json' with { type: 'json' }
import { checkConfig } from '../../receiver/src/platform/config/check.ts'
import { runReceiver } from '../../receiver/src/receiver.ts'
import { DAY, HOUR, MINUTE, SECOND } from '../../receiver/src/time/units.ts'
import { createChildren } from '../../scripts/demo/children.mjs'
import { makeHistory } from '../../scripts/demo/history/index.mjs'
import { RELEASE, SHOPS, startShop } from '../../scripts/demo/shop.mjs'
import { ROOT } from '../../scripts/run.mjs'
import { weekOfTraffic } from '../pages/traffic.ts'
import { ADMIN_TOKEN, apiOf, UPLOAD_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'
import { useScratchUntilExit } from '../support/global-setup.ts'
import { scratchFolder } from '../support/scratch.ts'
import { repeatsOf } from './repeats.ts'

const PATIENCE = 30_000
const VISITS_PER_HOUR = 40
const END = Date.now()
const START = END - 2 * DAY - 5 * MINUTE

useScratchUntilExit()
const clock = { now: START }
const digestTime = new Date(END - 2 * MINUTE)
const config = checkConfig({
  port: 0,
  dataDir: scratchFolder(),
  adminToken: ADMIN_TOKEN,
  uploadToken: UPLOAD_TOKEN,
  rateLimit: 0,
  logLevel: 'error',
  timeZone: 'UTC',
  // The made-up timings, apart from the few that the clicks make.
  projects: { shop: {} },
  digest: `${digestTime.getUTCMinutes()} ${digestTime.getUTCHours()} * * *`,
})
const children = createChildren()
await makeHistory(children, config.dataDir, scratchFolder(), START)
const receiver = await runReceiver(config, () => clock.now)
const api = apiOf(receiver.url)
const browser = await launchChromium()

try {
  const target = { url: receiver.url, uploadToken: UPLOAD_TOKEN }
  const [fixed] = (await api.get('/api/projects/default/releases')).releases
  await photographPage('releases', `/releases?release=${fixed.id}`, ':text("The fix holds")', 960)
  const shopUrl = await startShop(children, SHOPS.get('vue3'), target, scratchFolder())
  const [first, ...others] = tour
  await clickBug(shopUrl, first)
  await photographMail('mail', await sentAlert('new'))
  for (const bug of others.slice(0, -1)) await clickBug(shopUrl, bug)

  await passHours(START + HOUR, END - DAY)
  await api.request('PATCH', '/api/issues', { ids: [await issueIn('Order.vue')], status: 'resolved' })
  await clickBug(shopUrl, others.at(-1))
  await passHours(END - DAY + HOUR / 2, END)
  await photographMail('digest', await sentAlert('digest'))
  await photographPage('issues', '/', '[aria-label=Issues] a', 760)
  await photographPage('issue', `/issues/${await issueIn('Receipt.vue')}`, 'canvas', 1240)
  await photographReproduction(await issueIn('Receipt.vue'))

  for (const { time, batch } of weekOfTraffic(END, 1)) {
    clock.now = time
    await api.request('POST', '/api/projects/shop/performance', batch)
  }
  await photographPage('performance', '/performance?project=shop', 'canvas', 1700)
} finally {
  await browser.close()
  await children.stop()
  await receiver.close()
}

async function until(what: string, ask: () => Promise<unknown>) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await pause(50)) {
    const answer = await ask()
    if (answer) return answer
  }
  throw new Error(`Waited in vain for ${what}.`)
}

async function issueIn(name: string) {
  return (await api.issues()).find(({ file }) => file?.endsWith(`/${name}`))!.id
}

async function clickBug(shopUrl: string, { kind, action }) {
  const expected = (await api.issues()).length + (kind === 'Server' ? 2 : 1)
  // At a person's pace, since the mail shows the time between the steps.
  const page = await browser.newPage()
  const click = (role: 'button' | 'link', name: string) => page.getByRole(role, { name }).first().click({ delay: 700 })
  await page.goto(shopUrl)
  const recorded = page.waitForResponse(/\/recording$/)
  await click('button', 'Add for €16')
  await click('link', kind)
  await click(kind === 'Route guard' ? 'link' : 'button', action)
  await until(`the issue of "${action}"`, async () => (await api.issues()).length >= expected)
  await recorded
  // The alert that waited for the recording is due again.
  clock.now += SECOND
  await page.close({ runBeforeUnload: true })
}

/** Ends just after a digest. */
async function passHours(from: number, to: number) {
  const issues = (await api.issues({ release: RELEASE })).sort((one, other) => one.id - other.id)
  const details = await Promise.all(issues.map(({ id }) => api.get(`/api/issues/${id}`)))
  const reports = details.map(({ newestReport }) => newestReport)
  clock.now = from
  await digestIfDue()
  for (; clock.now < to - 3 * MINUTE; clock.now += HOUR) {
    const repeats = repeatsOf(reports.map((report) => atTime(report, clock.now)))
    await Promise.all(Array.from({ length: VISITS_PER_HOUR }, visit))
    if (repeats.length > 0) await api.send(repeats)
  }
  clock.now = to
  await digestIfDue()
}

function visit() {
  return api.request('POST', '/api/projects/default/visits', { release: RELEASE, first: true })
}

function atTime(report, time: number) {
  const moved = (iso: string) => new Date(Date.parse(iso) - Date.parse(report.time) + time).toISOString()
  const breadcrumbs = report.breadcrumbs.map((step) => ({ ...step, time: moved(step.time) }))
  return { ...report, time: moved(report.time), breadcrumbs }
}

function digestIfDue() {
  return until('a digest', async () => clock.now - Date.parse((await sentAlert('digest')).createdAt) < DAY - HOUR)
}

function sentAlert(type: string) {
  return until(`a "${type}" alert`, async () =>
    (await api.get('/api/alerts?state=sent')).alerts.find((alert) => alert.type === type),
  )
}

async function photographMail(name: string, { id }) {
  const page = await browser.newPage({ viewport: { width: 720, height: 400 }, deviceScaleFactor: 1.5 })
  await page.setContent(await (await api.request('GET', `/api/alerts/${id}/preview`)).text())
  await save(page, name, { fullPage: true })
}

async function photographPage(name: string, path: string, lastToAppear: string, height: number) {
  await save(await openPage(path, lastToAppear, height), name, {})
}

/** The two cards that a recording gives to an issue's page. */
async function photographReproduction(id: number) {
  const page = await openPage(`/issues/${id}`, 'a[download]', 1600)
  const boxOf = (name: string) => page.locator('.card', { has: page.getByRole('heading', { name }) }).boundingBox()
  const [first, last] = [(await boxOf('Where it came from'))!, (await boxOf('Reproduce it'))!]
  await save(page, 'reproduction', { clip: { ...first, height: last.y + last.height - first.y } })
}

async function openPage(path: string, lastToAppear: string, height: number) {
  const page = await browser.newPage({ viewport: { width: 1360, height }, reducedMotion: 'reduce', timezoneId: 'UTC' })
  await page.clock.setFixedTime(clock.now)
  await page.request.post(`${receiver.url}/api/session`, { data: { token: ADMIN_TOKEN } })
  await page.goto(`${receiver.url}/#${path}`)
  await page.locator(lastToAppear).first().waitFor()
  return page
}

async function save(page, name: string, area: object) {
  await page.screenshot({ path: join(ROOT, 'docs/images', `${name}.png`), ...area })
  await page.close()
  console.log(`Made docs/images/${name}.png`)
}

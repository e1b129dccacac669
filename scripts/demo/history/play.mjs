// Plays a day of real builds and made-up visitors to a receiver. It is a process of its own, as it sets the clock back.
import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { ROOT } from '../../run.mjs'
import { buildRelease, placeOfFault, RELEASES } from './releases.mjs'

const HOUR = 3_600_000
const SITE = 'https://shop.example'
const USER_AGENT =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36'
/** One visitor in this many looks at their orders. */
const VISITS_PER_ORDERS = 5

const [dataDir, scratch = '', end] = process.argv.slice(2)
const trueNow = Date.now
let offset = 0
Date.now = () => trueNow() + offset
const [adminToken, uploadToken] = [randomUUID(), randomUUID()]

// The receiver starts at the day's end, so that no digest falls due for the day. Its one rule keeps it from alerting.
setClock(Number(end))
const { startReceiver } = await import(pathToFileURL(join(ROOT, 'receiver/dist/index.mjs')).href)
const settings = { port: 0, rateLimit: 0, logLevel: 'error', rules: [{ channels: [] }] }
const { url, close } = await startReceiver({ ...settings, dataDir, adminToken, uploadToken })
await ask('GET', '/api/projects')
Object.assign(process.env, { WITNESS_ENDPOINT: url, WITNESS_UPLOAD_TOKEN: uploadToken, WITNESS_PROJECT: 'default' })

let hoursLeft = RELEASES.reduce((sum, { hours }) => sum + hours, 0)
/** @type {Build | undefined} */
let before
for (const release of RELEASES) {
  setClock(Number(end) - --hoursLeft * HOUR - HOUR / 60)
  const scripts = await buildRelease(release, scratch)
  const build = { name: release.name, fault: release.isBad ? placeOfFault(scripts) : undefined }
  await passHour(before ?? build, build)
  for (let hour = 1; hour < release.hours; hour++) {
    setClock(Number(end) - --hoursLeft * HOUR - HOUR / 60)
    await passHour(build, build)
  }
  if (release.isBad) await resolveIssues()
  before = build
}
await close()

/** @typedef {{ name: string, fault: string | undefined }} Build */

/**
 * The first third of an hour's visitors get one build, and the rest the other.
 * @param {Build} early
 * @param {Build} late
 */
async function passHour(early, late) {
  const third = Math.round(10 + 4 * Math.sin(hoursLeft / 3))
  for (const [part, build] of [early, late, late].entries())
    await Promise.all(Array.from({ length: third }, (_, index) => visit(build, part * third + index)))
}

/**
 * @param {Build} build
 * @param {number} visitor
 */
async function visit({ name: release, fault }, visitor) {
  const seesOrders = visitor % VISITS_PER_ORDERS === 0
  await ask('POST', '/api/projects/default/visits', {
    release,
    first: true,
    routes: seesOrders ? ['/', '/orders'] : ['/'],
  })
  if (!seesOrders || !fault) return
  const message = "Cannot read properties of undefined (reading 'name')"
  await ask('POST', '/api/projects/default/reports', {
    release,
    visit: randomUUID(),
    name: 'TypeError',
    message,
    stack: `TypeError: ${message}\n    at ${SITE}${fault}`,
    capture: 'vue',
    location: `${SITE}/orders`,
    route: { name: 'orders', pattern: '/orders', fullPath: '/orders' },
    component: { name: 'Orders', ancestors: ['RouterView', 'App'] },
    user: { id: `${hoursLeft}-${visitor}`, name: 'Made-up customer' },
  })
}

async function resolveIssues() {
  /** @type {{ issues: { id: number }[] }} */
  const { issues } = await ask('GET', '/api/projects/default/issues')
  await ask('PATCH', '/api/issues', { ids: issues.map(({ id }) => id), status: 'resolved', fixedInNext: 'auto' })
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
async function ask(method, path, body) {
  const headers = {
    authorization: `Bearer ${adminToken}`,
    'content-type': 'application/json',
    'user-agent': USER_AGENT,
  }
  const response = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) })
  const text = await response.text()
  if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`)
  return text && JSON.parse(text)
}

/** @param {number} time */
function setClock(time) {
  offset = time - trueNow()
}

// Records a small data folder of the current schema, with the API's answers for it. Build the receiver first.
import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { ADMIN_TOKEN, apiOf, UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { useScratchUntilExit } from '../../../e2e/support/global-setup.ts'
import { join as joinTeam } from '../../../e2e/support/members.ts'
import { runCli } from '../../../e2e/support/receiver.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { scratchFolder } from '../../../e2e/support/scratch.ts'
import { checkConfig } from '../../src/platform/config/check.ts'
import { backUp } from '../../src/platform/storage/backup.ts'
import { runReceiver } from '../../src/receiver.ts'
import { setBallast } from '../intake/disk/ballast.ts'
import { answer, recordingOf, sendRecording } from '../issues/reproduction/support.ts'

useScratchUntilExit()
let now = Date.now()
const dataDir = scratchFolder()
// Large enough for the disk limit to be raised.
setBallast(dataDir, 4e9)
const settings = {
  publicUrl: 'https://errors.example.com',
  timeZone: 'UTC',
  alertsPerHour: 3,
  newEnvironmentsPerHour: 1,
}
const tokens = { adminToken: ADMIN_TOKEN, uploadToken: UPLOAD_TOKEN }
const receiver = await runReceiver(
  checkConfig({ ...settings, ...tokens, dataDir, port: 0, logLevel: 'error' }),
  () => now,
)
const api = apiOf(receiver.url)

const schema = (await receiver.context.store.db.selectFrom('migrations').selectAll().execute()).length
const folder = join(import.meta.dirname, 'fixtures', `schema-${schema}`)
if (existsSync(folder)) throw new Error(`${folder} exists, and a released fixture never changes.`)

const sample = await buildSample()
await runCli(['upload', 'dist', '--endpoint', receiver.url, '--release', '1.0.0'], { cwd: sample.root })
const context = {
  location: 'https://shop.example/cart?step=2',
  userAgent: 'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0',
  user: { id: '7' },
  route: { name: 'cart', pattern: '/cart', fullPath: '/cart?step=2', query: { step: '2' } },
  component: { name: 'Cart', ancestors: ['App'], props: { currency: '€' }, info: 'v-on handler' },
  breadcrumbs: [{ type: 'click', message: 'button#pay Pay now 😀', data: { x: 1, y: 2 } }],
  tags: { plan: 'free' },
  visit: 'first',
  clues: { recorded: true },
}
const reports = [
  { ...sample.reports.emptyCart, ...context, release: '1.0.0', count: 3 },
  { ...sample.reports.noPrice, release: '1.0.0', causes: [sample.reports.noCoupon] },
  { message: 'No map for this one', stack: 'save@https://shop.example/other.js:1:20', release: '1.1.0' },
  { message: 'Over the limit of alerts', level: 'fatal' },
  { message: 'A warning elsewhere', level: 'warning', environment: 'uat', fingerprint: 'own' },
].map((report) => ({ ...report, id: randomUUID() }))
await api.request('POST', '/api/projects/default/visits', { release: '1.0.0', first: true, routes: ['/cart'] })
await api.send(reports)
await sendRecording(receiver, reports[0].id, recordingOf({ events: [answer('/api/cart', { items: [] })] }))
// The alert that waited for the recording is due again.
now += 1000
await api.post({ message: 'Over the quota of environments', environment: 'preview' })
await api.request('POST', '/api/projects/default/performance', {
  release: '1.0.0',
  views: ['/cart'],
  timings: [{ metric: 'lcp', route: '/cart', value: 1200 }],
})
await api.request('POST', '/api/projects', { name: 'admin' })
const ada = await joinTeam(receiver, { name: 'Ada', roles: { default: 'editor', admin: 'viewer' } })
await ada.request('POST', '/api/tokens', { name: 'CI', scopes: ['upload'], projects: ['default'] })
await ada.request('POST', '/api/issues/1/notes', { text: 'Only with an empty cart' })
await ada.request('PATCH', '/api/issues', { ids: [1], assignee: ada.email })
while ((await api.get('/api/alerts?state=waiting')).alerts.length > 0) await pause(50)
await api.request('PATCH', '/api/issues', { ids: [2], status: 'resolved', fixedIn: '2.0.0' })
await api.request('PATCH', '/api/issues', { ids: [5], status: 'ignored', until: { count: 100 } })
await api.request('POST', '/api/issues/3/merge', { ids: [4] })

const project = '/api/projects/default'
const paths = [
  `${project}/issues?sort=firstSeen`,
  ...reports.map(({ id }) => `${project}/reports/${id}`),
  '/api/issues/1',
  '/api/issues/1/chart',
  '/api/issues/1/history',
  '/api/issues/1/tags',
  '/api/issues/4',
  '/api/members',
  '/api/tokens',
  `${project}/releases`,
  `${project}/releases/1`,
  `${project}/adoption`,
  `${project}/performance`,
  '/api/alerts',
  '/api/notices',
]
const answers = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await api.get(path)])))
await receiver.close()

mkdirSync(folder, { recursive: true })
backUp(dataDir, join(folder, 'witness.sqlite'))
writeFileSync(join(folder, 'recording.json'), `${JSON.stringify({ now, settings, reports, answers }, null, 2)}\n`)
console.log(`Recorded ${folder}`)

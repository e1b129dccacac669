import { randomUUID } from 'node:crypto'
import { uploadFolder } from '@vue-witness/uploader'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { UPLOAD_TOKEN } from '../../../../e2e/support/api.ts'
import { buildSample } from '../../../../e2e/support/sample-build.ts'
import { periodStart, queueDigests } from '../../../src/alerts/digest/schedule.ts'
import { projectsUnderRepair } from '../../../src/intake/late-maps/find-repairable.ts'
import { DAY, MINUTE } from '../../../src/time/units.ts'
import { alerting, sendMany } from '../../alerts/support.ts'
import { ask } from '../triage/support.ts'
import { traces } from './support.ts'

const MARKERS = ['qzada', 'qzben', 'qzcleo']
const FAULTS = ['emptyCart', 'noPrice', 'noCoupon', 'inline']
const channels = { email: { type: 'email' }, log: { type: 'file', path: 'alerts.jsonl' } }

let sample
beforeAll(async () => void (sample = await buildSample()))

/** Every field has the user's marker, but for the release and the environment, which are the team's. */
function reportOf({ who, fault, spelling, hasRouter, release }) {
  const m = MARKERS[who]
  const whole = { id: `${m}-1`, email: `${m}@customer.example`, name: `${m}first ${m}last` }
  const location = `https://shop.example/account/${m}page/orders?q=${m}query`
  const thrown =
    fault === 'inline'
      ? { name: 'Error', message: 'No such order', stack: `Error: No such order\n    at ${location}:3:9` }
      : sample.reports[fault]
  const message = `${thrown.message} for ${m}street`
  return {
    ...thrown,
    id: randomUUID(),
    release,
    message,
    stack: thrown.stack.replace(thrown.message, message),
    causes: [{ name: `${m}tag`, message: `${m}prop is late` }],
    user: [whole, { id: whole.id }, { email: whole.email.toUpperCase() }][spelling],
    location,
    userAgent: `Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0 ${m}agent`,
    capture: `${m}tag`,
    route: { ...(hasRouter && { pattern: '/account/:name/orders', params: { name: `${m}page` } }), fullPath: location },
    component: { name: 'Orders', ancestors: [`${m}tag`], props: { [`${m}key`]: `${m}prop` }, info: `${m}tag` },
    breadcrumbs: [{ type: `${m}type`, message: `${m}step`, data: { to: `${m}data` } }],
    tags: { [`${m}key`]: `${m}tag`, plan: 'pro' },
    data: { address: { street: `${m}street` } },
    relatedReportId: `${m}tag`,
  }
}

const report = fc.record({
  who: fc.nat(2),
  fault: fc.constantFrom(...FAULTS),
  spelling: fc.nat(2),
  hasRouter: fc.boolean(),
  release: fc.constantFrom('1', '2'),
})
const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ does: fc.constant('report'), report }) },
  {
    weight: 4,
    arbitrary: fc.record({ does: fc.constantFrom('link', 'merge', 'maps', 'digest', 'storm', 'note'), report }),
  },
)

const STEPS = {
  report: (receiver, sent) => receiver.send(sent),
  async link(receiver, sent) {
    const request = { method: 'POST', url: `https://shop.example/api/${sent.user.id ?? 'pay'}`, status: 500 }
    const reportId = randomUUID()
    await receiver.send({ ...sent, request: { ...request, reportId } })
    const failed = { method: 'POST', route: '/api/pay', status: 500, fromPage: true }
    await receiver.send(
      { id: reportId, message: 'No database', fingerprint: reportId, capture: 'server', request: failed },
      'api',
    )
  },
  async merge(receiver) {
    const [into, other] = await receiver.issues()
    if (other) await ask(receiver, 'POST', `/api/issues/${into.id}/merge`, { ids: [other.id] })
  },
  async maps(receiver, { release }) {
    await uploadFolder(
      'dist',
      { endpoint: receiver.url, token: UPLOAD_TOKEN, root: sample.root, release, keepMaps: true },
      { ...console, info() {} },
    )
    await expect.poll(() => projectsUnderRepair(receiver.store.db)).toEqual([])
  },
  async digest(receiver) {
    receiver.clock.advance(DAY)
    await receiver.run(queueDigests)
  },
  async storm(receiver, sent) {
    await receiver.send(sent)
    await sendMany(receiver, 200, (n) => ({ ...sample.reports.emptyCart, release: sent.release, user: { id: n } }))
  },
  async note(receiver) {
    const [issue] = await receiver.issues()
    if (issue) await ask(receiver, 'POST', `/api/issues/${issue.id}/notes`, { text: 'Ask QZADA@customer.example' })
  },
}

/** All that the API says of issues, reports, releases and alerts. */
async function answersOf(receiver) {
  const issues = (await receiver.get('/api/issues?limit=1000')).issues
  const paths = ['/api/alerts', '/api/projects/default/releases', '/api/projects/default/users?search=qzada-1']
  for (const { id, project } of issues) {
    const { reports } = await receiver.get(`/api/issues/${id}/reports`)
    paths.push(...['', '/tags', '/history'].map((part) => `/api/issues/${id}${part}`))
    paths.push(...reports.slice(-20).map((each) => `/api/projects/${project}/reports/${each.id}`))
  }
  paths.push(...(await receiver.history()).map(({ id }) => `/api/alerts/${id}`))
  return JSON.stringify([issues, await Promise.all(paths.map(receiver.get))])
}

async function othersOf(receiver) {
  const stories = await Promise.all(
    MARKERS.slice(1).map((m) => receiver.get(`/api/projects/default/users/${m}-1/reports`)),
  )
  const reports = await Promise.all(stories.flatMap((story) => story.reports.map(({ id }) => receiver.report(id))))
  const splits = await Promise.all(
    (await receiver.issues()).map(async ({ id }) => [
      await receiver.get(`/api/issues/${id}/tags`),
      (await receiver.get(`/api/issues/${id}`)).splits,
    ]),
  )
  const alerts = await Promise.all((await receiver.history()).map(({ id }) => receiver.get(`/api/alerts/${id}`)))
  const marks = (value) =>
    JSON.stringify(value)
      .match(/qz(ben|cleo)\w*/g)
      ?.sort()
  return { reports, users: stories.map(({ user }) => user), splits: marks(splits), alerts: marks(alerts) }
}

test(
  'a marker in every field of an erased user’s reports is in no answer, file or row, and others keep theirs',
  async () => {
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 8, maxLength: 16 }),
      fc.nat(16),
      async (steps, at) => {
        const receiver = await alerting({ channels, digest: '0 8 * * *', projects: { api: {} } })
        await expect.poll(() => periodStart(receiver.store.db)).toBeDefined()
        // At some point each user reports their id and address together.
        const whole = [0, 1, 2].map((who) => ({ does: 'report', report: { ...steps[0].report, who, spelling: 0 } }))
        for (const { does, report } of steps.toSpliced(at, 0, ...whole)) {
          await STEPS[does](receiver, reportOf(report))
          await receiver.drained()
        }
        const before = await othersOf(receiver)
        expect(await answersOf(receiver)).toMatch(/qzada/)

        await ask(receiver, 'DELETE', '/api/projects/default/users/QZada@customer.example')
        expect((await answersOf(receiver)).match(/.{0,80}qzada.{0,20}/gi)).toBeNull()
        expect(await traces(receiver, ['qzada', 'QZADA'])).toEqual([])
        expect(await othersOf(receiver)).toEqual(before)
        await receiver.close()
      },
    )
    await fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? 8),
      endOnFailure: true,
    })
  },
  10 * MINUTE,
)

import { uploadFolder } from '@vue-witness/uploader'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { projectsUnderRepair } from '../../src/intake/late-maps/find-repairable.ts'
import { MINUTE, SECOND } from '../../src/time/units.ts'
import { alerting, recorder } from '../alerts/support.ts'
import { ask, change, merge } from '../issues/triage/support.ts'
import recording from '../released/fixtures/schema-13/recording.json' with { type: 'json' }
import { storageWith } from '../released/storage.ts'
import { testClock } from '../support/clock.ts'

const RELEASES = ['1.0.0', '2.0.0', '3.0.0']
/** With no map, the first three look alike. */
const FAULTS = ['priceOf', 'discountOf', 'postageOf', 'checkout']
const REPORTS = { priceOf: 'noPrice', discountOf: 'noCoupon', postageOf: 'noCarrier', checkout: 'emptyCart' }

const builds = {}
beforeAll(async () => {
  for (const release of RELEASES)
    builds[release] = await buildSample(`export const release = '${release}' + Date.now()\n`)
})

function reportOf(fault, release, fields = {}) {
  const report = builds[release].reports[REPORTS[fault]]
  return { ...report, stack: report.stack.replace(/at \S+ \((.*)\)/, 'at $1'), release, tags: { fault }, ...fields }
}

/** A team with one project. Its clock moves on with everything that it does. */
async function team(receiver = undefined, project = 'default') {
  receiver ??= await alerting()
  const act =
    (action) =>
    async (...args) => {
      receiver.clock.advance(SECOND)
      await action(...args)
    }
  const uploadedAt = {}
  const alerts = () => receiver.channel.alerts.filter(({ issue }) => issue.project === project)
  async function repaired() {
    await expect.poll(() => projectsUnderRepair(receiver.store.db), { interval: 5 }).toEqual([])
  }
  return {
    receiver,
    alerts,
    repaired,
    meets: act((...report) => receiver.send(reportOf(...report), project)),
    uploadedAt,
    uploads: act((release) => {
      uploadedAt[release] ??= receiver.clock.now()
      const options = { root: builds[release].root, endpoint: receiver.url, token: UPLOAD_TOKEN, keepMaps: true }
      return uploadFolder('dist', { ...options, project, release }, { ...console, info() {} })
    }),
    sets: act((id, status) => change(receiver, [id], status)),
    merges: act((id, other) => merge(receiver, id, [other])),
    issues: (filters) => receiver.issues(filters, project),
    /** Waits for the repair, and for every alert that is not waiting for another release's maps. */
    async settles() {
      await repaired()
      const waiting = receiver.store.db.selectFrom('alerts').select('id').where('state', '=', 'waiting')
      const due = () => receiver.later(0).then(() => waiting.where('waits_for', 'is', null).execute())
      await expect.poll(due, { interval: 5 }).toEqual([])
    },
    told: () => alerts().map(({ type, report }) => `${type} ${report.tags.fault}`),
    async statuses() {
      return Object.fromEntries((await this.issues()).map((issue) => [issue.function, issue.status]))
    },
  }
}

test('two faults that share an unmapped issue are each told once, though both still occur as the map arrives', async () => {
  const shop = await team()
  for (const fault of ['priceOf', 'discountOf']) await shop.meets(fault, '1.0.0')
  await shop.settles()
  const storm = async (fault) => {
    for (let n = 0; n < 20; n++) await shop.meets(fault, '1.0.0')
  }
  await Promise.all([shop.uploads('1.0.0'), storm('priceOf'), storm('discountOf')])
  await shop.settles()
  expect(shop.told()).toEqual(['new priceOf', 'new discountOf'])
  expect(await shop.receiver.get('/api/issues/1')).toMatchObject({ id: 1, function: 'priceOf', count: 21 })
})

test.each(['ignored', 'resolved'])(
  'an unmapped issue that was %s leaves that to the fault in its mail',
  async (status) => {
    const shop = await team()
    await shop.uploads('1.0.0')
    await shop.meets('postageOf', '1.0.0')
    for (const fault of ['priceOf', 'discountOf', 'postageOf']) await shop.meets(fault, '2.0.0')
    await shop.settles()
    await shop.sets(2, { status, assignee: 'ana@shop.example' })
    await shop.uploads('2.0.0')
    await shop.settles()
    expect(await shop.statuses()).toEqual({ priceOf: status, discountOf: 'open', postageOf: 'open' })
    expect(shop.told()).toEqual(['new postageOf', 'new priceOf', 'new discountOf'])
    expect((await shop.issues()).filter(({ assignee }) => assignee)).toMatchObject([{ id: 2, function: 'priceOf' }])
  },
)

test('a return that proves to be another fault is undone, and that fault is not told again', async () => {
  const shop = await team()
  await shop.meets('priceOf', '1.0.0')
  await shop.settles()
  await shop.sets(1, { status: 'resolved' })
  await shop.meets('discountOf', '1.0.0')
  await shop.settles()
  expect(await shop.receiver.get('/api/issues/1')).toMatchObject({ status: 'open', resolvedAt: null, fixedIn: null })
  await shop.uploads('1.0.0')
  await shop.settles()
  expect(await shop.statuses()).toEqual({ priceOf: 'resolved', discountOf: 'open' })
  expect(shop.told()).toEqual(['new priceOf', 'returned discountOf'])
  expect((await shop.receiver.get('/api/issues/1/history')).entries).toMatchObject([{ type: 'resolved' }])
})

test('a warning that parts from an error stays a warning, and mails no one', async () => {
  const shop = await team()
  await shop.meets('priceOf', '1.0.0')
  await shop.meets('discountOf', '1.0.0', { level: 'warning' })
  await shop.uploads('1.0.0')
  await shop.settles()
  expect((await shop.issues()).map((issue) => `${issue.function} ${issue.level}`).sort()).toEqual([
    'discountOf warning',
    'priceOf error',
  ])
  expect(shop.told()).toEqual(['new priceOf'])
})

test('a fault is told after a wait, where the maps of the release that was mailed never come', async () => {
  const shop = await team()
  await shop.meets('priceOf', '1.0.0')
  await shop.settles()
  await shop.meets('discountOf', '2.0.0')
  await shop.uploads('2.0.0')
  await shop.settles()
  expect(shop.told()).toEqual(['new priceOf'])
  await shop.receiver.later(5 * MINUTE)
  await expect.poll(shop.told).toEqual(['new priceOf', 'new discountOf'])
})

test('alerts that an outage has kept waiting follow their faults', async () => {
  const channel = recorder({ fault: 'down' })
  const shop = await team({ ...(await alerting({ channels: { channel } })), channel })
  for (const release of ['1.0.0', '2.0.0'])
    for (const fault of ['priceOf', 'discountOf']) await shop.meets(fault, release)
  for (const release of ['2.0.0', '1.0.0']) await shop.uploads(release)
  await shop.repaired()
  channel.fault = ''
  await shop.receiver.drained()
  expect(shop.told().sort()).toEqual(['new discountOf', 'new priceOf'])
})

test('a fault that an earlier version has mailed is not told again when late maps find it', async () => {
  const channel = recorder({ fault: 'down' })
  const storage = await storageWith('fixtures/schema-13')
  const receiver = await alerting({ channels: { channel }, ...storage }, testClock(recording.now))
  const shop = await team(receiver)
  await shop.meets('checkout', '2.0.0')
  await shop.uploads('2.0.0')
  await shop.repaired()
  expect(await receiver.get('/api/issues/1')).toMatchObject({ function: 'checkout', lastRelease: '2.0.0' })
  expect((await receiver.history()).findLast(({ type }) => type === 'new')).toMatchObject({ state: 'cancelled' })
})

const release = fc.constantFrom(...RELEASES)
const STATUSES = [
  { status: 'ignored' },
  { status: 'open' },
  ...RELEASES.map((fixedIn) => ({ status: 'resolved', fixedIn })),
]
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ meet: fc.constantFrom(...FAULTS), release }) },
  { weight: 2, arbitrary: fc.record({ upload: release }) },
  { weight: 3, arbitrary: fc.record({ set: fc.constantFrom(...STATUSES), issue: fc.nat() }) },
  { weight: 1, arbitrary: fc.record({ merge: fc.nat(), issue: fc.nat() }) },
)

/** Has two teams meet the same faults and take the same decisions. The first gets its maps late, the second in time. */
async function play(steps, late, timely) {
  const { receiver } = late
  const seen = new Set()

  /** The faults that a member means by an issue: the ones that its mails showed, and that were decided on before. */
  async function faultsMeant({ id }) {
    const { reports } = await receiver.get(`/api/issues/${id}/reports`)
    const shown = reports.filter(
      (report) => seen.has(report.id) || late.alerts().some((it) => it.report.id === report.id),
    )
    const meant = shown.length > 0 ? shown : reports.slice(-1)
    for (const report of meant) seen.add(report.id)
    return [
      ...new Set(
        await Promise.all(
          meant.map(async (it) => (await receiver.get(`/api/projects/${late.project}/reports/${it.id}`)).tags.fault),
        ),
      ),
    ]
  }
  const twinOf = async (fault) => (await timely.issues({ tag: `fault:${fault}` }))[0].id

  for (const name of RELEASES) await timely.uploads(name)
  for (const step of steps) {
    const issues = (await late.issues()).sort((one, other) => one.id - other.id)
    const [issue, other] = [step.issue, step.merge].map((index) => issues[index % issues.length])
    if (step.meet) for (const each of [late, timely]) await each.meets(step.meet, step.release)
    else if (step.upload) await late.uploads(step.upload)
    else if (step.set && issue && issue.status !== step.set.status) {
      for (const fault of await faultsMeant(issue)) await timely.sets(await twinOf(fault), step.set)
      await late.sets(issue.id, step.set)
    } else if (other && other !== issue) {
      const [first, ...rest] = [...(await faultsMeant(issue)), ...(await faultsMeant(other))]
      const { status, fixedIn } = await receiver.get(`/api/issues/${issue.id}`)
      for (const fault of rest)
        if ((await twinOf(first)) !== (await twinOf(fault)))
          await timely.merges(await twinOf(first), await twinOf(fault))
      await timely.sets(await twinOf(first), { status, ...(fixedIn && { fixedIn }) })
      await late.merges(issue.id, other.id)
    }
    await late.settles()
  }
  for (const name of RELEASES) await late.uploads(name)
  await late.settles()
  expect(await receiver.history('state=waiting')).toEqual([])
}

async function outcome(shop) {
  const byId = new Map((await shop.issues()).map(({ id, status, count }) => [id, { faults: [], status, count }]))
  for (const fault of FAULTS)
    for (const { id } of await shop.issues({ tag: `fault:${fault}` })) byId.get(id).faults.push(fault)
  return [...byId.values()].sort((one, other) => one.faults.join().localeCompare(other.faults.join()))
}

/** When the fault's issue was resolved, if that was the last thing done to it before it returned. */
async function lastResolved(shop, fault) {
  const [{ id }] = await shop.issues({ tag: `fault:${fault}` })
  const [last, before] = (await shop.receiver.get(`/api/issues/${id}/history`)).entries
  return last.type === 'returned' ? before.time : ''
}

test(
  'whenever maps come, the issues end as under timely maps, and each fault is told once',
  async () => {
    const receiver = await alerting({ alertsPerHour: 0 })
    let runs = 0
    async function newTeam() {
      const project = `shop-${runs++}`
      await ask(receiver, 'POST', '/api/projects', { name: project })
      return { ...(await team(receiver, project)), project }
    }

    const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 16 }), async (steps) => {
      const [late, timely] = [await newTeam(), await newTeam()]
      await play(steps, late, timely)
      const issues = await outcome(late)
      expect(issues).toEqual(await outcome(timely))

      for (const { faults, status } of issues) {
        const [told, inTime] = [late, timely].map((shop) =>
          shop.alerts().filter(({ report }) => faults.includes(report.tags.fault)),
        )
        // The team has heard of an open issue since it began, or since it returned.
        const since = inTime.at(-1)?.type === 'returned' ? await lastResolved(timely, faults[0]) : ''
        if (status === 'open')
          expect(
            told.filter(({ time }) => time > since),
            `${faults} is told`,
          ).not.toEqual([])

        // Nothing shows two reports to be one fault while either lacks its map, so only then may a mail repeat another.
        const isMapped = ({ report }, { time }) => late.uploadedAt[report.release] <= Date.parse(time)
        const isRepeat = (alert, index) =>
          isMapped(alert, alert) &&
          told.slice(0, index).some((it) => it.report.tags.fault === alert.report.tags.fault && isMapped(it, alert))
        const repeats = told.filter(isRepeat).map(({ type }) => type)
        expect(repeats, `${faults} is told again`).not.toContain('new')
        expect(repeats.length).toBeLessThanOrEqual(inTime.filter(({ type }) => type === 'returned').length)
      }
    })
    await fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? 15),
    })
  },
  10 * MINUTE,
)

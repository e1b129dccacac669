import { beforeAll, expect, test } from 'vitest'
import { runCli } from '../../../e2e/support/receiver.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { alerting } from '../alerts/support.ts'
import { testReceiver } from '../support/receiver.ts'

const builds = {}
beforeAll(async () => {
  builds.r1 = await buildSample()
  builds.r2 = await buildSample('export function moved(line) {\n  return line.length + Math.random()\n}\n\n')
})

async function upload(receiver, release) {
  const flags = ['--endpoint', receiver.url, '--release', release, '--keep-maps']
  expect(await runCli(['upload', 'dist', ...flags], { cwd: builds[release].root })).toMatchObject({ code: 0 })
}

const reportOf = (release, fault, fields = {}) => ({ ...builds[release].reports[fault], release, ...fields })
const summary = async (receiver) =>
  (await receiver.issues())
    .map(({ function: name, count, users, status }) => `${name} ${count} ${users} ${status}`)
    .sort()

test('late maps regroup reports with exact counts, also those that were never kept', async () => {
  const receiver = await testReceiver()
  const ids = []
  for (const release of ['r1', 'r2']) {
    for (let batch = 0; batch < 3; batch++) {
      await receiver.send(
        Array.from({ length: 100 }, (_, index) => reportOf(release, 'noPrice', { count: 5, user: { id: index % 7 } })),
      )
    }
    ids.push(
      ...(await receiver.send([
        reportOf(release, 'noCoupon', { user: { id: release } }),
        reportOf(release, 'emptyCart'),
      ])),
    )
  }
  const earlierIssues = await receiver.issues()
  await upload(receiver, 'r1')
  await upload(receiver, 'r2')

  await expect
    .poll(() => summary(receiver))
    .toEqual(['checkout 2 0 open', 'discountOf 2 2 open', 'priceOf 3000 7 open'])
  const lines = () => Promise.all(ids.map(async (id) => (await receiver.report(id)).frames[0].line))
  await expect.poll(lines).toEqual([10, 2, 14, 6])
  // Mails have gone out with these ids in their links.
  for (const { id } of earlierIssues) expect((await receiver.request('GET', `/api/issues/${id}`)).status).toBe(200)
  await expect.poll(() => receiver.store.db.selectFrom('missing_maps').selectAll().execute()).toEqual([])
})

test.each([
  [{ status: 'ignored' }, 'ignored'],
  [{ status: 'resolved' }, 'open'],
  [{ status: 'resolved', fixedIn: 'r3' }, 'resolved'],
])('an issue set to %j is %s once a later release’s reports join it', async (change, status) => {
  const receiver = await testReceiver()
  await upload(receiver, 'r1')
  await receiver.send(reportOf('r1', 'noPrice'))
  const [{ id }] = await receiver.issues()
  expect((await receiver.request('PATCH', '/api/issues', { ids: [id], ...change })).status).toBe(200)
  await receiver.send(reportOf('r2', 'noPrice'))
  await upload(receiver, 'r2')
  await expect
    .poll(() => receiver.issues())
    .toMatchObject([{ id, status, count: 2, firstRelease: 'r1', lastRelease: 'r2' }])
})

test('when late maps split an issue, the mailed fault keeps its id and the other alerts, once', async () => {
  const receiver = await alerting()
  // Without names, the two reads of `price` look alike.
  const nameless = (release, fault) => {
    const report = reportOf(release, fault)
    return { ...report, stack: report.stack.replace(/at \S+ \((.*)\)/, 'at $1') }
  }
  for (const release of ['r1', 'r2'])
    for (const fault of ['noPrice', 'noCoupon']) await receiver.send(nameless(release, fault))
  await receiver.settled()
  expect(await receiver.issues()).toHaveLength(1)
  await upload(receiver, 'r1')
  await upload(receiver, 'r2')
  await expect.poll(() => summary(receiver)).toEqual(['discountOf 2 0 open', 'priceOf 2 0 open'])
  await receiver.settled()
  expect(await receiver.get('/api/issues/1')).toMatchObject({ function: 'priceOf' })
  expect(receiver.channel.alerts).toMatchObject([
    { issue: { id: 1 } },
    { type: 'new', issue: { function: 'discountOf' } },
  ])
})

test('a stack inside a message becomes the cause, and tells faults apart in any browser', async () => {
  const receiver = await testReceiver()
  await upload(receiver, 'r1')
  const wrapped = (inner) => {
    const message = `ERR_ACTION: could not perform the action\n${inner}`
    return {
      name: 'Error',
      message,
      stack: `Error: ${message}\n    at a (https://shop.example/vendor.js:1:5)`,
      release: 'r1',
    }
  }
  const [price, coupon] = ['noPrice', 'noCoupon'].map((fault) => reportOf('r1', fault).stack)
  const asFirefox = price.replace(/^.*\n +at (\S+) \((.*)\)/, '$1@$2')
  const [id] = await receiver.send([price, coupon, asFirefox].map(wrapped))
  expect(await summary(receiver)).toEqual(['discountOf 1 0 open', 'priceOf 2 0 open'])
  expect((await receiver.report(id)).causes).toMatchObject([
    { name: 'TypeError', frames: [{ file: 'src/cart.js', line: 6 }] },
  ])
  expect((await receiver.get('/api/issues/1')).title).toMatch(/^TypeError: Cannot read/)
})

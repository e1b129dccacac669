import { beforeAll, expect, test } from 'vitest'
import { runCli } from '../../../e2e/support/receiver.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { alerting } from '../alerts/support.ts'
import { storageWith } from '../released/storage.ts'
import { testReceiver } from '../support/receiver.ts'

const FINDING = { text: 'item.offer is undefined', expression: 'item.offer' }

let sample, noPrice
beforeAll(async () => {
  sample = await buildSample()
  noPrice = { ...sample.reports.noPrice, release: '1' }
})

async function upload({ url }) {
  const flags = ['--endpoint', url, '--release', '1', '--keep-maps']
  expect(await runCli(['upload', 'dist', ...flags], { cwd: sample.root })).toMatchObject({ code: 0 })
}

const findings = async (receiver, query = {}) => (await receiver.issues(query)).map(({ finding }) => finding)

test('a finding leads the alert, leaves the title alone, and can be searched for', async () => {
  const receiver = await alerting()
  await upload(receiver)
  const [id] = await receiver.send(noPrice)
  expect((await receiver.report(id)).finding).toEqual(FINDING)
  expect(await receiver.issues()).toMatchObject([{ title: `TypeError: ${noPrice.message}`, finding: FINDING.text }])
  await expect.poll(() => receiver.channel.alerts[0]?.subject).toBe('[production] item.offer is undefined in cart.js')

  // A report whose engine says too little does not take it from the issue.
  const [vague] = await receiver.send({ ...noPrice, message: 'Right side of assignment cannot be destructured' })
  expect((await receiver.report(vague)).finding).toBeNull()
  for (const search of ['item.offer', 'cannot read', 'OFFER properties'])
    expect(await findings(receiver, { search })).toEqual([FINDING.text])

  // An error in another's message is the fault, and a cause is not.
  const [wrapped, caused] = await receiver.send([
    { ...sample.reports.emptyCart, release: '1', message: `The action failed\n${noPrice.stack}` },
    { ...sample.reports.emptyCart, release: '1', causes: [noPrice] },
  ])
  expect((await receiver.report(wrapped)).finding).toEqual(FINDING)
  expect((await receiver.report(caused)).finding).toBeNull()
})

test('late maps add findings to earlier reports and their issues', async () => {
  const receiver = await testReceiver()
  const [id] = await receiver.send(noPrice)
  expect(await findings(receiver)).toEqual([null])
  await upload(receiver)
  await expect.poll(() => findings(receiver)).toEqual([FINDING.text])
  expect((await receiver.report(id)).finding).toEqual(FINDING)
})

test('an upgrade adds findings to stored reports and their issues, and marks their lines', async () => {
  const receiver = await testReceiver({ retentionDays: 3650, ...(await storageWith('fixtures/schema-5')) })
  await expect.poll(() => receiver.store.db.selectFrom('finding_backlog').selectAll().execute()).toEqual([])
  const found = (await receiver.issues()).filter(({ finding }) => finding)
  expect(found).toMatchObject([{ function: 'priceOf', finding: FINDING.text }])
  expect((await receiver.get(`/api/issues/${found[0].id}`)).newestReport).toMatchObject({
    finding: FINDING,
    frames: [{ code: { marks: [{ line: 6, from: 9, to: 19 }] } }],
  })
})

test('an upgrade goes through all reports, and leaves those whose maps are gone as they were', async () => {
  const before = await testReceiver()
  await upload(before)
  const send = (from) =>
    before.send(Array.from({ length: 80 }, (_, n) => ({ ...noPrice, level: 'info', fingerprint: `${from + n}` })))
  const [id] = [...(await send(0)), ...(await send(80))]
  const { frames } = await before.report(id)

  async function upgrade(old) {
    await old.store.write(async (tx) => {
      await tx.updateTable('issues').set({ finding: null }).execute()
      await tx.insertInto('finding_backlog').values({ up_to: 1000 }).execute()
    })
    await old.close()
    const receiver = await testReceiver(old.storage)
    await expect.poll(() => receiver.store.db.selectFrom('finding_backlog').selectAll().execute()).toEqual([])
    return receiver
  }

  const withMaps = await upgrade(before)
  expect(await findings(withMaps, { limit: 200 })).toEqual(new Array(160).fill(FINDING.text))
  expect((await withMaps.request('DELETE', '/api/projects/default/releases/1')).ok).toBe(true)
  const without = await upgrade(withMaps)
  expect(await findings(without, { limit: 200 })).toEqual(new Array(160).fill(null))
  expect((await without.report(id)).frames).toEqual(frames)
})

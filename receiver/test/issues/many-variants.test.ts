import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import { expect, test } from 'vitest'
import { runCli } from '../../../e2e/support/receiver.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { doRecount } from '../../src/issues/deferred/recount-users.ts'
import { deferTasks } from '../../src/issues/deferred/tasks.ts'
import { mergeIssues } from '../../src/issues/triage/merge.ts'
import { MANY_VARIANTS } from '../../src/issues/variants.ts'
import { NOBODY } from '../../src/platform/http/caller.ts'
import { chunks } from '../../src/platform/storage/chunks.ts'
import { openStore } from '../../src/platform/storage/open.ts'
import { alerting, fault } from '../alerts/support.ts'
import { choresDone } from '../support/chores.ts'
import { testReceiver } from '../support/receiver.ts'

const RELEASES = MANY_VARIANTS + 20
const times = (length, make) => Array.from({ length }, (_, index) => make(index))

async function sendAll(receiver, reports) {
  for (const batch of chunks(reports, 100)) await receiver.send(batch)
}

const inEveryRelease = (receiver, report) =>
  sendAll(
    receiver,
    times(RELEASES, (release) => ({ ...report, release: `r${release}` })),
  )

const totals = async (receiver) =>
  Object.fromEntries((await receiver.issues()).map(({ title, count, users }) => [title, { count, users }]))

/** The issues whose own counts differ from those of their rows. */
async function miscounted({ store }) {
  const { rows } = await sql`
    select id from issues
    where count <> (select coalesce(sum(count), 0) from variants where issue_id = issues.id)
      or stored_reports <> (select count(*) from reports join variants on variants.id = variant_id where issue_id = issues.id)
  `.execute(store.db)
  return rows
}

test('a user of hundreds of releases counts once in an issue of hundreds of releases', async () => {
  const receiver = await testReceiver()
  await inEveryRelease(receiver, { message: 'one', user: { id: 'ana' } })
  await inEveryRelease(receiver, { message: 'other', user: { id: 'ben' } })
  await receiver.send(['ana', 'ben', 'cleo'].map((id) => ({ message: 'one', release: 'next', user: { id } })))
  await choresDone(receiver)
  expect(await totals(receiver)).toEqual({
    one: { count: RELEASES + 3, users: 3 },
    other: { count: RELEASES, users: 1 },
  })
})

test('two receivers that recount an issue at once correct it once', async () => {
  const receiver = await testReceiver()
  await receiver.send(['ana', 'ben'].map((id) => ({ message: 'one', user: { id } })))
  await receiver.close()
  const store = await openStore(receiver.storage)
  try {
    await store.write(async (tx) => {
      await tx.updateTable('issues').set({ users: 1 }).execute()
      await deferTasks(tx, 'users', [1])
    })
    const chore = await store.db.selectFrom('chores').selectAll().executeTakeFirstOrThrow()
    const done = await Promise.all(times(2, () => doRecount(store, store.db, chore)))
    expect(done.sort()).toEqual([false, true])
    expect(await store.db.selectFrom('issues').select('users').execute()).toEqual([{ users: 2 }])
  } finally {
    await store.close()
  }
})

test('an issue of hundreds of releases keeps the first reports of each, and its newest', async () => {
  const receiver = await testReceiver()
  await inEveryRelease(receiver, { message: 'one' })
  const storm = times(300, () => ({ id: randomUUID(), message: 'one', release: 'r0' }))
  await sendAll(receiver, storm)
  const kept = async () => (await receiver.get('/api/issues/1/reports')).reports.map(({ id }) => id)
  await expect.poll(kept).toHaveLength(RELEASES + 2 + 100)
  const ids = storm.map(({ id }) => id)
  expect((await kept()).slice(0, 102).reverse()).toEqual([...ids.slice(0, 2), ...ids.slice(-100)])
  expect(await miscounted(receiver)).toEqual([])
})

test('merging an issue of hundreds of releases answers with exact counts', async () => {
  const receiver = await testReceiver()
  await receiver.send(['ana', 'ben'].map((id) => ({ message: 'one', user: { id } })))
  await inEveryRelease(receiver, { message: 'other', count: 2, user: { id: 'ana' } })
  const merged = await (await receiver.request('POST', '/api/issues/1/merge', { ids: [2] })).json()
  expect(merged).toMatchObject({ id: 1, count: 2 + 2 * RELEASES, users: 2, lastRelease: `r${RELEASES - 1}` })
  expect(await receiver.issues()).toHaveLength(1)
  expect(await miscounted(receiver)).toEqual([])
})

test('a merge that fails leaves both issues as they were', async () => {
  const receiver = await testReceiver()
  await receiver.send({ message: 'silent' })
  await inEveryRelease(receiver, { message: 'busy' })
  const failing = { onIssuesMerged: () => Promise.reject(new Error('cut short')) }
  const merging = mergeIssues(receiver.context, NOBODY, 1, [2], failing)
  await expect(merging).rejects.toThrow('cut short')
  expect(await totals(receiver)).toMatchObject({ silent: { count: 1 }, busy: { count: RELEASES } })
})

test('the sample of many merged issues is cut down to that of one', async () => {
  const receiver = await testReceiver()
  await sendAll(
    receiver,
    times(1200, (index) => fault(index % 12)),
  )
  await receiver.request('POST', '/api/issues/1/merge', { ids: times(11, (index) => index + 2) })
  await sendAll(
    receiver,
    times(50, (index) => fault(0, { release: `r${index}` })),
  )
  await choresDone(receiver)
  // Each variant's first reports stay, beside the newest.
  expect((await receiver.get('/api/issues/1/reports')).reports).toHaveLength(12 * 3 + 50 + 89)
  expect(await miscounted(receiver)).toEqual([])
})

test('a variant that unmapped stacks share stays where late maps have put it', async () => {
  const build = await buildSample()
  const receiver = await testReceiver()
  const { noPrice } = build.reports
  const inScript = (n) => ({ ...noPrice, stack: noPrice.stack.replace(/app-[\w-]+/, `app-A${1_000_000 + n}`) })
  await sendAll(receiver, [...times(100, inScript), { ...noPrice, count: 7 }])
  expect(await runCli(['upload', 'dist', '--endpoint', receiver.url], { cwd: build.root })).toMatchObject({ code: 0 })
  const counts = async () => (await receiver.issues({ sort: 'count' })).map(({ count }) => count)
  await expect.poll(counts).toEqual([100, 7])
  await receiver.send([inScript(100), inScript(101)])
  expect(await counts()).toEqual([102, 7])
  expect(await miscounted(receiver)).toEqual([])
})

test('a user is erased from hundreds of releases by the time of the answer', async () => {
  const receiver = await testReceiver()
  await inEveryRelease(receiver, { message: 'one', user: { id: 'ana' } })
  await receiver.send({ message: 'one', user: { id: 'ben' } })
  expect((await receiver.request('DELETE', '/api/projects/default/users/ana')).status).toBe(200)
  expect(await totals(receiver)).toEqual({ one: { count: RELEASES + 1, users: 1 } })
  expect(await receiver.store.db.selectFrom('variant_users').select('user_key').execute()).toEqual([
    { user_key: 'ben' },
  ])
})

test('deleting an issue of hundreds of releases leaves the rows of others alone', async () => {
  const receiver = await testReceiver()
  await inEveryRelease(receiver, { message: 'one', user: { id: 'ana' } })
  await receiver.send({ message: 'other', user: { id: 'ana' } })
  expect((await receiver.request('DELETE', '/api/issues/1')).status).toBe(204)
  expect(await totals(receiver)).toEqual({ other: { count: 1, users: 1 } })
  for (const table of ['variants', 'variant_users', 'variant_hours', 'reports'])
    expect(await receiver.store.db.selectFrom(table).selectAll().execute(), table).toHaveLength(1)
})

test('late maps for a script that hundreds of releases share leave one issue, mailed once', async () => {
  const build = await buildSample()
  const receiver = await alerting()
  await inEveryRelease(receiver, { ...build.reports.noPrice, count: 2, user: { id: 'ana' } })
  await receiver.settled()
  const flags = ['--endpoint', receiver.url, '--release', 'r0']
  expect(await runCli(['upload', 'dist', ...flags], { cwd: build.root })).toMatchObject({ code: 0 })

  const seenOnTheWay = []
  async function stillMissing() {
    seenOnTheWay.push(...(await miscounted(receiver)))
    return (await receiver.store.db.selectFrom('missing_maps').select('script').execute()).length
  }
  await expect.poll(stillMissing, { interval: 250, timeout: 150_000 }).toBe(0)
  expect(seenOnTheWay).toEqual([])
  const whole = { function: 'priceOf', count: 2 * RELEASES, users: 1, firstRelease: 'r0' }
  await expect.poll(() => receiver.issues()).toMatchObject([whole])
  expect(await receiver.get('/api/issues/1')).toMatchObject(whole)
  await receiver.settled()
  expect(receiver.channel.alerts).toHaveLength(1)
}, 180_000)

test('an issue lists its newest 5,000 reports', async () => {
  const receiver = await testReceiver()
  await receiver.send({ message: 'one' })
  await receiver.store.write((tx) =>
    sql`
      with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 5000)
      insert into reports (uuid, variant_id, project, received_at, pinned, body, diagnosis)
      select 'copy ' || n, variant_id, project, received_at, 1, body, diagnosis from numbers cross join reports order by n
    `.execute(tx),
  )
  const { reports } = await receiver.get('/api/issues/1/reports')
  expect([reports.length, reports[0].id, reports.at(-1).id]).toEqual([5000, 'copy 5000', 'copy 1'])
})

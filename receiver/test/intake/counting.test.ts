import { randomUUID } from 'node:crypto'
import { expect, test } from 'vitest'
import { findIssue } from '../../src/issues/issue.ts'
import { setStatus } from '../../src/issues/status.ts'
import { createWriter } from '../../src/platform/storage/group-commit.ts'
import { DAY } from '../../src/time/units.ts'
import { testClock } from '../support/clock.ts'
import { testReceiver } from '../support/receiver.ts'

const many = (length, fields = (_index) => ({})) =>
  Array.from({ length }, (_, index) => ({ id: randomUUID(), message: 'x', ...fields(index) }))
const isKept = async (receiver, { id }) => (await receiver.request('GET', `/api/projects/default/reports/${id}`)).ok

test('concurrent reports and their resends are each counted once, while the list is read', async () => {
  const receiver = await testReceiver()
  const reports = many(40, () => ({ count: 2 }))
  await Promise.all([...reports, ...reports].flatMap((report) => [receiver.send([report, report]), receiver.issues()]))
  expect(await receiver.issues()).toMatchObject([{ count: 80 }])
})

test('past a trillion in one release, a report counts as one, so that no sum overflows', async () => {
  const receiver = await testReceiver()
  const billions = (length, release) => receiver.send(many(length, () => ({ count: 1e9, release })))
  for (const length of [5, ...Array(10).fill(100)]) await billions(length, '1')
  await billions(1, '2')
  expect(await receiver.issues()).toMatchObject([{ count: 1e12 + 5 + 1e9 }])
})

test('projects and environments keep their issues, and their ids, apart', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const [report] = many(1)
  await receiver.send([report, { message: 'x', environment: 'uat' }])
  await receiver.send(report, 'shop')
  expect(await receiver.issues()).toMatchObject([{ count: 1 }, { count: 1 }])
  expect(await receiver.issues({}, 'shop')).toMatchObject([{ count: 1 }])
})

test('a user counts once for an issue, across releases and commits', async () => {
  const receiver = await testReceiver()
  await receiver.send(many(6, (index) => ({ release: `r${index % 2}`, user: { id: index % 3 } })))
  await receiver.send(
    many(4, (index) => ({ release: 'r2', user: index < 3 ? { id: index + 1 } : { email: 'a@shop.example' } })),
  )
  expect(await receiver.issues()).toMatchObject([{ count: 10, users: 5, firstRelease: 'r0', lastRelease: 'r2' }])
})

test('the sample is bounded, and keeps the first, the newest and some of each release', async () => {
  const receiver = await testReceiver()
  const batches = Array.from({ length: 15 }, (_, batch) => many(100, () => ({ release: `r${Math.floor(batch / 5)}` })))
  for (const batch of batches) await receiver.send(batch)

  expect(await receiver.issues()).toMatchObject([{ count: 1500 }])
  const stored = await receiver.store.db.selectFrom('reports').select('id').execute()
  expect(stored.length).toBeGreaterThanOrEqual(100)
  expect(stored.length).toBeLessThan(200)
  for (const report of [batches[0][0], batches[5][0], batches[10][0], batches[14][99]])
    expect(await isKept(receiver, report)).toBe(true)

  const dropped = batches[2][50]
  expect(await (await receiver.request('GET', `/api/projects/default/reports/${dropped.id}`)).json()).toMatchObject({
    error: { code: 'report_not_kept' },
  })
  await receiver.send(dropped)
  expect(await receiver.issues()).toMatchObject([{ count: 1500 }])
})

test('pages past the limit are counted together, and the split still adds up', async () => {
  const receiver = await testReceiver()
  for (const batch of 'abc') await receiver.send(many(70, (index) => ({ route: { pattern: `/${batch}/${index}` } })))
  const pages = await receiver.store.db.selectFrom('variant_facets').selectAll().where('facet', '=', 'page').execute()
  expect(pages).toHaveLength(101)
  expect(pages.reduce((sum, { count }) => sum + count, 0)).toBe(210)
})

test.each([
  [undefined, { r1: 'resolved', r2: 'open' }],
  ['r3', { r1: 'resolved', r2: 'resolved', r3: 'open' }],
])('an issue resolved in %s comes back only from that release on', async (fixedIn, expected) => {
  const receiver = await testReceiver()
  await receiver.send([
    { message: 'x', release: 'r1' },
    { message: 'x', release: 'r2' },
  ])
  const [{ id }] = await receiver.issues()
  await receiver.store.write(async (tx) =>
    setStatus(tx, [await findIssue(tx, id)], { status: 'resolved', fixedIn }, Date.now()),
  )
  for (const [release, status] of Object.entries(expected)) {
    await receiver.send({ message: 'x', release })
    expect(await receiver.issues()).toMatchObject([{ id, status }])
  }
})

test('a silent issue expires whole, and a live one keeps its count, first and newest report', async () => {
  const clock = testClock()
  const receiver = await testReceiver({ retentionDays: 30 }, clock.now)
  const [first, second, newest] = many(3)
  await receiver.send([first, second, { message: 'silent' }])
  clock.advance(29 * DAY)
  await receiver.send(newest)
  await receiver.expire()
  expect(await receiver.issues()).toHaveLength(2)

  clock.advance(2 * DAY)
  await receiver.expire()
  expect(await receiver.issues()).toMatchObject([{ title: 'x', count: 3 }])
  expect(await Promise.all([first, second, newest].map((report) => isKept(receiver, report)))).toEqual([
    true,
    false,
    true,
  ])
  await receiver.send(newest)
  expect(await receiver.issues()).toMatchObject([{ count: 3 }])
})

test('an item that breaks a commit fails alone', async () => {
  const committed = []
  const writer = createWriter(async (items: string[]) => {
    if (items.includes('bad')) throw new Error('broken')
    committed.push(...items)
    return items
  })
  const results = await Promise.allSettled(['a', 'b', 'bad', 'c', 'd'].map(writer.add))
  expect(results.map(({ status }) => status === 'fulfilled')).toEqual([true, true, false, true, true])
  expect(committed).toEqual(['a', 'b', 'c', 'd'])
})

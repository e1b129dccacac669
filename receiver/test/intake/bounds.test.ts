import { expect, test } from 'vitest'
import { testReceiver } from '../support/receiver.ts'

const times = (length, make) => Array.from({ length }, (_, index) => make(index))
const at = (column) => ({ message: 'x', release: '1', stack: `at e (https://shop.test/app.js:1:${column + 1})` })

test('one fault at 200 positions with no map keeps at most 150 reports, with one for each variant', async () => {
  const receiver = await testReceiver()
  const { db } = receiver.store
  for (let round = 0; round < 24; round++) {
    await receiver.send(times(50, (index) => at((round * 50 + index) % 200)))
    expect((await db.selectFrom('reports').select('id').execute()).length).toBeLessThanOrEqual(150)
  }
  expect(await receiver.issues()).toMatchObject([{ count: 1200 }])
  const sampled = db.selectFrom('reports').select('variant_id')
  expect(await db.selectFrom('variants').select('id').where('id', 'not in', sampled).execute()).toEqual([])
})

test('with no map, a release still keeps its first three reports', async () => {
  const receiver = await testReceiver()
  const first = []
  for (const column of [0, 0, 1]) first.push(...(await receiver.send(at(column))))
  const [fourth] = await receiver.send(at(1))
  for (let round = 0; round < 3; round++) await receiver.send(times(100, () => at(0)))
  for (const id of first) expect(await receiver.report(id)).toMatchObject({ id })
  await expect(receiver.report(fourth)).rejects.toThrow('gave 404')
})

test.each([3, 60])('a user counts once among %i releases', async (releases) => {
  const receiver = await testReceiver()
  await receiver.send(times(releases, (release) => ({ message: 'x', release, user: { id: `u${release}` } })))
  await receiver.send({ message: 'y', user: { id: 'elsewhere' } })
  await receiver.send(['u0', 'u1', 'elsewhere'].map((id) => ({ message: 'x', release: 1, user: { id } })))
  expect((await receiver.issues()).find(({ title }) => title === 'x')).toMatchObject({ users: releases + 1 })
})

test('thousands of scripts are counted, and 200 of them listed as lacking a map', async () => {
  const receiver = await testReceiver()
  const stack = (report) => times(50, (line) => `at https://shop.test/${report}-${line}.js:1:1`).join('\n')
  await receiver.send(times(40, (report) => ({ message: 'x', fingerprint: 'one', stack: stack(report) })))
  await receiver.send([0, 39].map((report) => ({ message: 'x', fingerprint: 'one', stack: stack(report) })))
  const listed = await receiver.store.db.selectFrom('missing_maps').select('count').orderBy('count').execute()
  expect(listed.map(({ count }) => count)).toEqual([...times(150, () => 1), ...times(50, () => 2)])
  expect(await receiver.issues()).toMatchObject([{ count: 42 }])
})

test('lists far past their limits are cut unread', async () => {
  const receiver = await testReceiver()
  const [id] = await receiver.send({
    message: 'x',
    breadcrumbs: [...times(5000, () => 'no breadcrumb'), ...times(200, (index) => ({ message: `${index}` }))],
    causes: [...times(20, () => ({ message: 'y' })), ...times(5000, () => 'no cause')],
  })
  const { breadcrumbs, causes, truncated } = await receiver.report(id)
  expect([breadcrumbs.length, breadcrumbs.at(-1).message, causes.length]).toEqual([100, '199', 10])
  expect(truncated).toEqual(['causes', 'breadcrumbs'])
})

test('samples that fall due together are all brought down to their newest', async () => {
  const receiver = await testReceiver()
  const faults = 20
  for (let round = 0; round < 30; round++)
    await receiver.send(times(100, (index) => ({ message: 'x', fingerprint: `${index % faults}` })))
  const sizes = async () => await receiver.store.db.selectFrom('issues').select('stored_reports').execute()
  await expect.poll(sizes).toEqual(times(faults, () => ({ stored_reports: 103 })))
  expect(await receiver.store.db.selectFrom('reports').select('id').execute()).toHaveLength(faults * 103)
})

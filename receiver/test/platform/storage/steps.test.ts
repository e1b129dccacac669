import { sql } from 'kysely'
import { expect, test } from 'vitest'
import { insertRows } from '../../../src/platform/storage/bulk.ts'
import { inSteps, sweepRows } from '../../../src/platform/storage/steps.ts'
import { testReceiver } from '../../support/receiver.ts'

const receipts = (count) =>
  Array.from({ length: count }, (_, n) => ({ uuid: `${n}`, project: 'default', received_at: Date.now() + (n % 10) }))

test('a report is stored while long work goes on, and a stop ends the work', async () => {
  const { store, send } = await testReceiver()
  const stopping = new AbortController()
  const endless = inSteps({ store, stopping: stopping.signal }, [1], async () => 'more')
  expect(await send({ message: 'meanwhile' })).toHaveLength(1)
  stopping.abort()
  await endless
})

test('a sweep of more rows than one scan gives deletes them all, and no others', async () => {
  const { store } = await testReceiver()
  await store.write((tx) => insertRows(tx, 'receipts', receipts(11_000)))
  await sweepRows({ store }, 'receipts', ['uuid', 'project'], sql`uuid not like '%77'`)
  expect(await store.db.selectFrom('receipts').select('uuid').execute()).toHaveLength(110)
})

test('a report is stored during a long scan of a large database, and a scan that fails says why', async () => {
  const { store, send, issues } = await testReceiver()
  const content = { hash: 'a', size: 1, uploaded_at: Date.now(), gzipped: Buffer.alloc(11e6) }
  await store.write((tx) => insertRows(tx, 'contents', [content]))

  await send({ message: 'before' })
  const long = sql`with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 3000000)
    select count(*) as total from numbers`.execute(store.scan)
  expect(await Promise.race([long, send({ message: 'meanwhile' })])).toHaveLength(1)
  expect(await Promise.all([issues(), issues(), issues()])).toMatchObject(Array(3).fill({ length: 2 }))
  expect((await long).rows).toEqual([{ total: 3_000_000 }])
  await expect(sql`select * from nowhere`.execute(store.scan)).rejects.toThrow(/nowhere/)
})

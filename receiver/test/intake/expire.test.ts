import { sql } from 'kysely'
import { expect, test } from 'vitest'
import { DAY } from '../../src/time/units.ts'
import { alerting, fault, sendMany } from '../alerts/support.ts'

test('a silent issue with more rows than one step deletes goes whole, and leaves its neighbour whole', async () => {
  const receiver = await alerting({ retentionDays: 10 })
  await sendMany(receiver, 600, (n) => fault('large', { user: { id: n }, release: `${n % 30}` }))
  receiver.clock.advance(9 * DAY)
  await receiver.send(fault('recent', { user: { id: 1 } }))
  receiver.clock.advance(2 * DAY)
  await receiver.expire()

  expect(await receiver.issues()).toMatchObject([{ title: 'recent', count: 1, users: 1 }])
  for (const table of ['variants', 'variant_hours', 'variant_users', 'reports'])
    expect((await sql`select 1 from ${sql.table(table)}`.execute(receiver.store.db)).rows, table).toHaveLength(1)
})

test("an issue that goes on keeps each user's newest row, and any that is recent", async () => {
  const receiver = await alerting({ retentionDays: 10 })
  const meet = (title, release, ...ids) => receiver.send(ids.map((id) => fault(title, { release, user: { id } })))
  await meet('one', 'r1', 'ana', 'ben', 'cleo')
  receiver.clock.advance(DAY)
  await meet('one', 'r2', 'ben')
  receiver.clock.advance(9 * DAY)
  await meet('one', 'r3', 'ana')
  await meet('other', 'r3', 'cleo')
  receiver.clock.advance(2 * DAY)
  await meet('one', 'r4', 'ana')
  await receiver.expire()

  const { rows } = await sql`
    select issue_id || ' ' || user_key || ' ' || release as row
    from variant_users join variants on variants.id = variant_id`.execute(receiver.store.db)
  expect(rows.map(({ row }) => row).sort()).toEqual(['1 ana r3', '1 ana r4', '1 ben r2', '1 cleo r1', '2 cleo r3'])
})

import { expect, test } from 'vitest'
import { DAY } from '../../src/time/units.ts'
import { testClock } from '../support/clock.ts'
import { testReceiver } from '../support/receiver.ts'

test('a fix may be named by the start of its commit, before that has shipped', async () => {
  const receiver = await testReceiver()
  const [old, fix] = ['a1', 'b2'].map((pair) => pair.repeat(20))
  const statusAfter = async (release) => {
    await receiver.send({ message: 'no total', release })
    return (await receiver.get('/api/issues/1')).status
  }
  await statusAfter(old)
  await receiver.request('PATCH', '/api/issues', { ids: [1], status: 'resolved', fixedIn: fix.slice(0, 8) })
  expect([await statusAfter(old), await statusAfter(fix)]).toEqual(['resolved', 'open'])
})

test('a lasting issue keeps one old row for each user, and still counts each once', async () => {
  const clock = testClock()
  const receiver = await testReceiver({}, clock.now)
  const meet = (id, release) => receiver.send({ message: 'no total', release, user: { id } })
  await meet('ben', 'r1')
  for (const release of ['r1', 'r2', 'r3']) {
    await meet('ana', release)
    clock.advance(80 * DAY)
    await receiver.expire()
  }
  expect(await receiver.store.db.selectFrom('variant_users').selectAll().execute()).toHaveLength(2)
  await meet('ben', 'r3')
  expect(await receiver.issues()).toMatchObject([{ count: 5, users: 2 }])
})

import { randomUUID } from 'node:crypto'
import { expect, test, vi } from 'vitest'
import { Outage } from '../../src/platform/storage/outage.ts'
import { testReceiver } from '../support/receiver.ts'

const REPORTS = 40
// Each short line stands for a whole stored frame.
const stack = Array.from({ length: 50 }, (_, line) => `at ${line}.js:1:1`).join('\n')
const heavyBatch = (idOf) =>
  Array.from({ length: REPORTS }, () => ({ id: idOf(), message: 'heavy', causes: Array(10).fill({ stack }) }))

/** A receiver whose database is out of reach from its first counted report until `recover`. */
async function failingAfterOneCommit() {
  const receiver = await testReceiver({ logLevel: 'silent' })
  const write = vi.spyOn(receiver.store, 'write')
  const unsubscribe = receiver.store.subscribe(({ type }) => {
    if (type === 'issues') write.mockRejectedValue(new Outage('gone'))
  })
  function recover() {
    unsubscribe()
    write.mockRestore()
  }
  return { ...receiver, recover }
}

test('a heavy batch with ids that is cut off between its commits gets 503, and counts once when sent again', async () => {
  const receiver = await failingAfterOneCommit()
  const batch = heavyBatch(randomUUID)
  expect((await receiver.post(batch)).status).toBe(503)
  receiver.recover()
  expect((await receiver.issues())[0].count).toBeLessThan(REPORTS)
  expect(await receiver.send(batch)).toHaveLength(REPORTS)
  expect(await receiver.issues()).toMatchObject([{ count: REPORTS }])
})

test('one with no ids is told which reports are still to send', async () => {
  const receiver = await failingAfterOneCommit()
  const batch = heavyBatch(() => undefined)
  const answer = await receiver.post(batch)
  const { ids, refused } = await answer.json()
  receiver.recover()
  expect([answer.status, refused[0]]).toMatchObject([202, { index: ids.length, code: 'storage_unavailable' }])
  expect(await receiver.issues()).toMatchObject([{ count: ids.length }])
  await receiver.send(refused.map(({ index }) => batch[index]))
  expect(await receiver.issues()).toMatchObject([{ count: REPORTS }])
})

import { execFileSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { scratchFolder } from '../../../../e2e/support/scratch.ts'
import { insertRows, updateRows, withValues } from '../../../src/platform/storage/bulk.ts'
import { openStore } from '../../../src/platform/storage/open.ts'
import { sendWritesAhead } from '../../../src/platform/storage/send-ahead.ts'
import { freshStorage } from '../../support/receiver.ts'

async function open(storage?) {
  const store = await openStore(storage ?? (await freshStorage()))
  onTestFinished(store.close)
  return store
}

const addRow = (tx) =>
  tx
    .insertInto('health')
    .values({ id: 1, checked_at: 2 ** 50 })
    .execute()
const rows = (db) => db.selectFrom('health').selectAll().execute()

test('a failed write leaves no row and no signal, and the next write goes through', async () => {
  const store = await open()
  const signals = []
  store.subscribe((signal) => signals.push(signal))
  const failed = store.write(async (tx, announce) => {
    await addRow(tx)
    announce({ type: 'maps', project: 'lost' })
    expect(await rows(store.db)).toEqual([])
    throw new Error('changed my mind')
  })
  await expect(failed).rejects.toThrow('changed my mind')

  await store.write(async (tx, announce) => announce({ type: 'maps', project: String((await addRow(tx)).length) }))
  expect(await rows(store.db)).toEqual([{ id: 1, checked_at: 2 ** 50 }])
  expect(signals).toEqual([{ type: 'maps', project: '1' }])
})

test('writes that are sent ahead keep their order, and one that fails undoes all and is named', async () => {
  const store = await open()
  const write = (ids, then = async (_tx) => {}) =>
    store.write(async (tx) => {
      sendWritesAhead(tx)
      for (const id of ids) await insertRows(tx, 'health', [{ id, checked_at: 1 }])
      await updateRows(tx, 'health', [{ id: 1, checked_at: 2 }])
      return then(tx)
    })
  await expect(write([1, 1, 2])).rejects.toThrow(/unique/i)
  await expect(write([1, 1, 2], rows)).rejects.toThrow(/unique/i)
  await expect(write([1], () => Promise.reject(new Error('changed my mind')))).rejects.toThrow('changed my mind')
  expect(await rows(store.db)).toEqual([])

  expect(await write([1], rows)).toEqual([{ id: 1, checked_at: 2 }])
  expect(await rows(store.db)).toEqual([{ id: 1, checked_at: 2 }])
})

test('long rows all reach the database, in their order, however many statements they take', async () => {
  const store = await open()
  const lengths = [1, 100_000, 1, 59_000, 2000, 0, 70_000]
  const given = lengths.map((length, index) => ({ uuid: `${index}`, project: 'default', body: 'é'.repeat(length) }))
  const tail = (values) => `select column1 as uuid, column2 as project, column3 as body from (${values}) as given`
  expect(await store.write((tx) => withValues(tx, given.map(Object.values), tail))).toEqual(given)
})

test('a new data folder is private, and stays out of the repository around it', async () => {
  const cwd = scratchFolder()
  execFileSync('git', ['init', '-q'], { cwd })
  await open({ dataDir: join(cwd, 'data') })
  const modes = ['', 'witness.sqlite', 'witness.sqlite-wal'].map(
    (name) => statSync(join(cwd, 'data', name)).mode & 0o777,
  )
  expect(modes).toEqual([0o700, 0o600, 0o600])
  expect(execFileSync('git', ['status', '--porcelain'], { cwd, encoding: 'utf8' })).toBe('')
})

test('writes take turns', async () => {
  const store = await open()
  await store.write(addRow)
  const increment = async (tx) =>
    tx
      .updateTable('health')
      .set({ checked_at: (await rows(tx))[0].checked_at + 1 })
      .execute()
  await Promise.all(Array.from({ length: 20 }, () => store.write(increment)))
  expect(await rows(store.db)).toEqual([{ id: 1, checked_at: 2 ** 50 + 20 }])
})

test('a schema from a newer version is refused', async () => {
  const storage = await freshStorage()
  const store = await open(storage)
  await store.write(async (tx) => {
    const applied = await tx.selectFrom('migrations').selectAll().execute()
    await tx
      .insertInto('migrations')
      .values({ version: applied.length + 1, applied_at: 0 })
      .execute()
  })
  await expect(openStore(storage)).rejects.toThrow(/Upgrade Vue Witness/)
})

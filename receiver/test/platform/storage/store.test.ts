import { execFileSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { scratchFolder } from '../../../../e2e/support/scratch.ts'
import { insertRows, updateRows } from '../../../src/platform/storage/bulk.ts'
import { openStore } from '../../../src/platform/storage/open.ts'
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

test('bulk writes reach every row in order, however many statements they take', async () => {
  const store = await open()
  const given = Array.from({ length: 1077 }, (_, index) => ({ id: index + 1, checked_at: 1 }))
  const changed = given.map(({ id }) => ({ id, checked_at: 2 ** 50 + id }))
  expect(await store.write((tx) => insertRows(tx, 'health', given, 'returning *'))).toEqual(given)
  await store.write((tx) => updateRows(tx, 'health', changed))
  expect(await store.db.selectFrom('health').selectAll().orderBy('id').execute()).toEqual(changed)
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

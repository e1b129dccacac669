// Releases that don't simply follow each other: hotfixes, previews, stray names and rebuilds.
import { expect, test } from 'vitest'
import { HOUR } from '../../src/time/units.ts'
import { fault, sendMany } from '../alerts/support.ts'
import { visitedReceiver } from './support.ts'

/** A release is live, and has the fault `total`. */
async function shopOn(first) {
  const receiver = await visitedReceiver()
  const ship = async (name, visits, failing) => {
    await receiver.build(name)
    await receiver.visits(visits, name, failing)
  }
  await ship(first, 20, { total: 5 })
  return {
    ...receiver,
    ship,
    resolve: (choice = { fixedInNext: 'auto' }) => receiver.setStatus('total', { status: 'resolved', ...choice }),
    async statusAfterReportFrom(name) {
      await receiver.visits(0, name, { total: 1 })
      return (await receiver.issue('total')).status
    },
  }
}

test.each([true, 'auto'])('a hotfix of a rolled-back version is the next release, with %s', async (fixedInNext) => {
  const shop = await shopOn('1.4.0')
  await shop.ship('1.5.0', 20, { total: 5 })
  await shop.visits(20, '1.4.0')
  await shop.resolve({ fixedInNext })
  await shop.ship('1.4.1', 1)
  expect(await shop.statusAfterReportFrom('1.4.1')).toBe('open')
})

test.each([{}, { fixedInNext: 'auto' }])(
  'a release rolled back before the resolve %j lacks the fix',
  async (choice) => {
    const shop = await shopOn('a')
    await shop.ship('b', 20)
    await shop.visits(20, 'a')
    await shop.resolve(choice)
    expect(await shop.statusAfterReportFrom('b')).toBe('resolved')
  },
)

test('a quiet site sees a rollback from a release that had it to itself for hours', async () => {
  const shop = await shopOn('a')
  await shop.resolve()
  await shop.ship('b', 2)
  shop.clock.advance(2 * HOUR)
  await shop.visits(1, 'b')
  await shop.visits(20, 'a')
  expect(await shop.states()).toEqual({ a: 'live', b: 'rolled-back' })
  expect(await shop.statusAfterReportFrom('a')).toBe('open')
})

test('a preview gives way at once, and takes its place in the order when it ships', async () => {
  const shop = await shopOn('a')
  await shop.ship('fix', 1)
  await shop.visits(2, 'a')
  await shop.ship('b', 20, { total: 5 })
  await shop.resolve()
  expect(await shop.statusAfterReportFrom('fix')).toBe('resolved')

  await shop.visits(20, 'fix')
  expect((await shop.release('b')).previous.name).toBe('a')
  expect(await shop.release('fix')).toMatchObject({ state: 'live', previous: { name: 'b' } })
  expect(await shop.statusAfterReportFrom('fix')).toBe('open')
})

test.each(['older', '999.9.9', '1.3.0'])('a report from the unseen release %s changes nothing', async (name) => {
  const shop = await visitedReceiver()
  for (const build of ['older', '1.4.0']) {
    await shop.build(build)
    shop.clock.advance(HOUR)
  }
  await shop.visits(20, '1.4.0', { total: 5 })
  await shop.setStatus('total', { status: 'resolved', fixedInNext: 'auto' })
  await shop.visits(0, name, { total: 1 })
  expect(await shop.states()).toMatchObject({ '1.4.0': 'live', [name]: 'partial' })
  expect((await shop.issue('total')).status).toBe('resolved')
})

test.each([
  ['1.0.0', 'open'],
  ['9f3a1c2', 'resolved'],
])('after %s is built again, a report from it leaves the issue %s', async (name, status) => {
  const shop = await shopOn(name)
  await shop.resolve()
  expect(await shop.statusAfterReportFrom(name)).toBe('resolved')
  await shop.build(name)
  expect(await shop.statusAfterReportFrom(name)).toBe(status)
})

test('a commit in a prerelease does not order it', async () => {
  const shop = await shopOn('1.4.0-dev.9f3a1c2')
  await shop.ship('1.4.0-dev.2b7e0d1', 1)
  expect((await shop.release('1.4.0-dev.2b7e0d1')).state).toBe('live')
})

test('a fix in a commit that has not shipped is not expected of the live release', async () => {
  const shop = await shopOn('a')
  await shop.build('fix')
  await shop.ship('b', 20, { total: 5 })
  await shop.resolve({ fixedIn: 'fix' })
  expect(await shop.statusAfterReportFrom('b')).toBe('resolved')
  await shop.ship('c', 1)
  expect(await shop.statusAfterReportFrom('c')).toBe('open')
})

test("a server's fault beside a browser's releases waits for the server's next release", async () => {
  const shop = await shopOn('web')
  const statusAfter = async (release) => {
    shop.clock.advance(HOUR)
    await sendMany(shop, 1, () => fault('export', { release, capture: 'process' }))
    return (await shop.issue('export')).status
  }
  await statusAfter('api-a')
  await shop.setStatus('export', { status: 'resolved', fixedInNext: 'auto' })
  expect([await statusAfter('api-a'), await statusAfter('api-b')]).toEqual(['resolved', 'open'])
})

import { expect, test } from 'vitest'
import { fault, sendMany } from '../alerts/support.ts'
import { API } from '../releases/support.ts'
import { visitedReceiver } from './support.ts'

/** Release `a` is live, and has the fault `total`. */
async function liveShop() {
  const receiver = await visitedReceiver()
  await receiver.build('a')
  await receiver.visits(20, 'a', { total: 5 })
  const resolve = (choice) => receiver.setStatus('total', { status: 'resolved', ...choice })
  const statusAfter = async (...visits) => {
    await receiver.visits(...visits)
    return (await receiver.issue('total')).status
  }
  return { ...receiver, resolve, statusAfter }
}

test.each([undefined, 'production'])(
  'a build for the environment %s that never ships is passed over',
  async (environment) => {
    const shop = await liveShop()
    for (const name of ['branch', 'c', 'later']) await shop.build(name, { environment })
    await shop.visits(1, 'c')
    expect(await shop.states()).toEqual({ a: 'replaced', branch: 'build', c: 'live', later: 'build' })
    expect((await shop.release('c')).previous.name).toBe('a')
  },
)

test('with no visits, an upload that names the environment stands for its deploy', async () => {
  const server = await visitedReceiver()
  for (const name of ['a', 'b', 'a']) await server.build(name, { environment: 'production' })
  await server.build('branch')
  expect(await server.states()).toEqual({ a: 'replaced', b: 'live', branch: 'build' })
})

test('a plain resolve means the live release, and not a later build', async () => {
  const shop = await liveShop()
  await shop.build('branch')
  await shop.resolve({})
  expect(await shop.issue('total')).toMatchObject({ fixedIn: 'a' })
  expect(await shop.statusAfter(1, 'a', { total: 1 })).toBe('open')
})

test.each([true, 'auto'])(
  'a fix that is built before it is resolved with fixedInNext: %s returns if it fails',
  async (fixedInNext) => {
    const shop = await liveShop()
    await shop.build('b')
    await shop.resolve({ fixedInNext })
    expect(await shop.issue('total')).toMatchObject({ fixedInNext: true, fixedAfter: 'a', fix: null })
    expect(await shop.statusAfter(30, 'a', { total: 30 })).toBe('resolved')
    expect(await shop.statusAfter(1, 'b', { total: 1 })).toBe('open')
    await shop.settled()
    expect(shop.channel.alerts.at(-1).text).toContain('is back in release b')
    expect((await shop.release('b')).issueCounts).toEqual({ new: 0, returned: 1, continuing: 0, gone: 0 })
  },
)

test('the usual resolve, after the fix has shipped, expects it in the live release', async () => {
  const shop = await liveShop()
  await shop.build('b')
  await shop.visits(20, 'b')
  await shop.resolve({ fixedInNext: 'auto' })
  expect(await shop.issue('total')).toMatchObject({ fixedAfter: 'a', fix: { release: 'b' } })
  expect(await shop.statusAfter(1, 'b', { total: 1 })).toBe('open')
})

test('resolving again moves the fix only if the next release is asked for', async () => {
  const shop = await liveShop()
  await shop.resolve({ fixedInNext: 'auto' })
  await shop.visits(20, 'b')
  const awaited = []
  for (const fixedInNext of [undefined, 'auto', true]) {
    await shop.resolve({ fixedInNext })
    awaited.push((await shop.issue('total')).fixedAfter)
  }
  expect(awaited).toEqual(['a', 'a', 'b'])
})

test('tabs that were left open never bring an issue back, and a rollback does, once', async () => {
  const shop = await liveShop()
  await shop.resolve({ fixedInNext: true })
  await shop.build('b')
  await shop.visits(20, 'b')
  await sendMany(shop, 500, (id) => fault('total', { release: 'a', user: { id }, visit: `${id}` }))
  expect(await shop.statusAfter(2, 'a', { total: 2 })).toBe('resolved')

  expect(await shop.statusAfter(10, 'a', { total: 1 })).toBe('open')
  expect(await shop.states()).toEqual({ a: 'live', b: 'rolled-back' })
  await shop.settled()
  expect(shop.channel.types).toEqual(['new', 'returned'])
  expect(shop.channel.alerts[1].text).toContain('release a is live again, and lacks the fix')

  await shop.resolve({ fixedInNext: 'auto' })
  expect(await shop.statusAfter(10, 'a', { total: 10 })).toBe('resolved')
})

test('after a rollback, the next release is compared with the one that came back, and old tabs of the bad one stay quiet', async () => {
  const shop = await liveShop()
  await shop.build('b')
  await shop.visits(20, 'b', { price: 10 })
  await shop.visits(20, 'a')
  await shop.setStatus('price', { status: 'resolved', fixedInNext: true })
  await shop.build('c')
  await shop.visits(20, 'c')
  await shop.visits(0, 'b', { price: 3 })
  expect((await shop.issue('price')).status).toBe('resolved')
  expect(await shop.states()).toEqual({ a: 'replaced', b: 'rolled-back', c: 'live' })
  expect((await shop.release('c')).previous.name).toBe('a')
})

test('a look at the fix before it ships, or a share of the traffic, is no rollback', async () => {
  const shop = await liveShop()
  await shop.resolve({ fixedInNext: true })
  await shop.build('b')
  for (let round = 0; round < 3; round++) {
    await shop.visits(2, 'b')
    expect(await shop.statusAfter(20, 'a', { total: 5 })).toBe('resolved')
  }
  expect(await shop.states()).toEqual({ a: 'live', b: 'partial' })
})

test('a name that no build has goes live only by taking over the traffic', async () => {
  const shop = await liveShop()
  await shop.visits(1, 'local', { price: 1 })
  expect(await shop.states()).toEqual({ a: 'live', local: 'partial' })
  await shop.visits(10, 'no-maps')
  expect(await shop.states()).toEqual({ a: 'replaced', local: 'partial', 'no-maps': 'live' })
})

test("a release's issues are new, continuing, or gone once there were visits enough to meet them", async () => {
  const shop = await liveShop()
  await shop.visits(20, 'a', { price: 10, rare: 1 })
  await shop.build('b')
  await shop.visits(20, 'b', { total: 4, stock: 2 })
  const { issues, issueCounts } = await shop.get(`${API}/releases/${(await shop.release('b')).id}`)
  expect(issueCounts).toEqual({ new: 1, returned: 0, continuing: 1, gone: 1 })
  expect(issues.map((one) => `${one.issue.title} ${one.trend} ${one.visits} ${one.previousVisits}`).sort()).toEqual([
    'price gone 0 10',
    'stock new 2 0',
    'total continuing 4 5',
  ])
})

test('timings are listed in the order in which their releases went live', async () => {
  const shop = await liveShop()
  await shop.visits(1, 'b')
  for (const release of ['b', 'a']) {
    await shop.request('POST', `${API}/performance`, { release, views: ['/'] })
    shop.clock.advance(1000)
  }
  expect((await shop.get(`${API}/performance`)).releases).toEqual(['b', 'a'])
})

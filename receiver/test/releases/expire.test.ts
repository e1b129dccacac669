import { expect, test } from 'vitest'
import { DAY, HOUR } from '../../src/time/units.ts'
import { API, releasesReceiver } from './support.ts'

test.each(['production', undefined])(
  'maps for the environment %s expire once idle and behind ten newer uploads',
  async (environment) => {
    const { upload, frameIn, list, clock, expire, contents } = await releasesReceiver({ retentionDays: 30 })
    await upload({ environment: 'uat', release: 'only' }, 'only')
    for (let release = 1; release <= 12; release++) {
      clock.now += HOUR
      await upload({ environment, release: `${release}` }, `app${release}`)
    }
    const withMaps = async () => (await list()).filter(({ fileCount }) => fileCount > 0).map(({ name }) => name)

    clock.now += 29 * DAY
    await frameIn({ environment: 'production', release: '1' }, 'app1')
    await expire()
    expect(await withMaps()).toHaveLength(13)

    clock.now += 2 * DAY
    await expire()
    expect((await withMaps()).sort()).toEqual('1 10 11 12 3 4 5 6 7 8 9 only'.split(' '))
    expect(await contents()).toBe(24)
  },
)

test.each(['production', 'staging'])(
  'the maps of the release that is live in %s outlast ten branch builds and 200 quiet days',
  async (environment) => {
    const { upload, request, list, clock, expire } = await releasesReceiver()
    for (const release of ['old', 'live']) {
      await upload({ release }, release)
      await request('POST', `${API}/visits`, { environment, release, first: true })
    }
    clock.now += HOUR
    for (let n = 1; n <= 10; n++) await upload({ release: `branch-${n}` }, `app${n}`)
    clock.now += 200 * DAY
    for (let runs = 0; runs < 2; runs++) await expire()
    expect(await list('name=live')).toMatchObject([{ state: 'live', fileCount: 1 }])
    expect(await list('name=old')).toEqual([])
  },
)

test('a file uploaded with no release expires once later builds have long done without it', async () => {
  const { upload, list, get, clock, expire } = await releasesReceiver({ retentionDays: 30 })
  const paths = async () => (await get(`${API}/releases/${(await list())[0].id}`)).files.map(({ path }) => path)
  await upload({}, 'old')
  await upload({}, 'vendor')
  clock.now += 100 * DAY
  await upload({}, 'new')
  await upload({}, 'vendor')
  await expire()
  expect(await paths()).toEqual(['new.js', 'old.js', 'vendor.js'])

  clock.now += 31 * DAY
  await expire()
  expect(await paths()).toEqual(['new.js', 'vendor.js'])
})

test('content that no upload names goes after a day', async () => {
  const { put, clock, expire, contents } = await releasesReceiver()
  await put('script', 'a()')
  await expire()
  expect(await contents()).toBe(1)
  clock.now += DAY + HOUR
  await expire()
  expect(await contents()).toBe(0)
})

test('a release known only from reports goes with them', async () => {
  const { frameIn, list, clock, expire } = await releasesReceiver({ retentionDays: 30 })
  await frameIn({ release: 'old' }, 'a')
  clock.now += 31 * DAY
  await frameIn({ release: 'new' }, 'b')
  await expire()
  expect(await list()).toMatchObject([{ name: 'new' }])
})

test('the maps of previews expire, although each is the newest of its environment', async () => {
  const { upload, list, clock, expire } = await releasesReceiver()
  await upload({ environment: 'prod-eu', release: 'live' }, 'live')
  for (let n = 1; n <= 15; n++) await upload({ environment: `preview-${n}`, release: `${n}` }, `app${n}`)
  clock.now += 200 * DAY
  await expire()
  expect((await list()).map(({ name }) => name).sort()).toEqual('10 11 12 13 14 15 6 7 8 9 live'.split(' '))
})

const HASHED = 'index-Bq3xT9aZ'
const DEBUG_ID = '85314830-023f-4cf1-a267-535f4e37bb17'

test.each([
  ['a hashed name', { release: 'old' }, (receiver) => receiver.frameIn({ release: 'renamed' }, HASHED)],
  ['a hashed name, with no release', {}, (receiver) => receiver.frameIn({ release: 'renamed' }, HASHED)],
  [
    'a debug ID',
    { release: 'old', debugId: DEBUG_ID },
    (receiver) =>
      receiver.frameIn({ release: 'renamed', debugIds: { 'https://shop.example/moved.js': DEBUG_ID } }, 'moved'),
  ],
  [
    'visits of a release that is not live',
    { release: 'old' },
    async (receiver) => {
      for (const release of ['old', '10']) await receiver.request('POST', `${API}/visits`, { release, first: true })
    },
  ],
  [
    'timings',
    { release: 'old' },
    (receiver) => receiver.request('POST', `${API}/performance`, { release: 'old', views: ['/'] }),
  ],
])('a map stays for as long as it is in use by %s', async (_name, place, use) => {
  const receiver = await releasesReceiver()
  const { upload, clock, expire, store } = receiver
  const isKept = async () =>
    (await store.db.selectFrom('artifacts').select('path').execute()).some(({ path }) => path.includes(HASHED))
  await upload(place, HASHED)
  clock.now += 2 * DAY
  for (let n = 1; n <= 10; n++) await upload({ release: place.release && `${n}` }, `app${n}`)
  for (let round = 0; round < 6; round++) {
    clock.now += 20 * DAY
    await use(receiver)
    await expire()
  }
  expect(await isKept()).toBe(true)
  clock.now += 92 * DAY
  await expire()
  expect(await isKept()).toBe(false)
})

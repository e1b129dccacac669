import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { ADMIN_TOKEN } from '../../../../e2e/support/api.ts'
import { scratchFolder } from '../../../../e2e/support/scratch.ts'
import { createDisk } from '../../../src/intake/disk/index.ts'
import { checkConfig } from '../../../src/platform/config/check.ts'
import { alerting, fault } from '../../alerts/support.ts'
import { storageWith } from '../../released/storage.ts'
import { API, hashOf } from '../../releases/support.ts'
import { testClock } from '../../support/clock.ts'
import { setBallast } from './ballast.ts'
import { large, limited } from './support.ts'

test.each([
  ['5 GB', 5e9],
  ['1.5gb', 1.5e9],
  ['750MB', 750e6],
  [3e8, 3e8],
  ['0', 0],
])('a diskLimit of %s is %d bytes', (diskLimit, bytes) => expect(checkConfig({ diskLimit }).diskLimit).toBe(bytes))

test.each(['5', '5 MB', '5 GiB', '5G', 'much', '1,5 GB', '5 constructor', -1])(
  'a diskLimit of %s is refused',
  (diskLimit) => expect(() => checkConfig({ diskLimit })).toThrow(/diskLimit.*such as "5 GB"/),
)

test('near the limit samples go, counts stay, and one alert tells of it however often it happens', async () => {
  const receiver = await limited()
  for (let round = 1; round <= 2; round++) {
    for (let batch = 0; batch < 8; batch++) await receiver.send(Array.from({ length: 15 }, () => large('busy')))
    await receiver.fillTo(0.81)
    await receiver.trimmedTo(0.795)
    expect(await receiver.issues()).toMatchObject([{ count: 120 * round }])
    await receiver.fillTo(0.5)
  }
  expect((await receiver.get('/api/issues/1/reports')).reports.length).toBeGreaterThanOrEqual(2)
  await receiver.settled()
  expect(receiver.told()).toEqual(['The data is near its disk limit of 200.0 MB'])
  expect(await receiver.notices()).toEqual(receiver.told())
})

test('when nothing more can go, the crowd gets no new issues, then staging no reports, and production last', async () => {
  const receiver = await limited()
  await receiver.send([fault('known'), ...[...'abcdefgh'].map((name) => fault(name, { environment: 'staging' }))])
  const answers = async () => {
    const fresh = randomBytes(8).toString('hex')
    const reports = [
      fault(fresh, { environment: 'staging' }),
      fault('a', { environment: 'staging' }),
      fault(fresh),
      fault('known'),
    ]
    const responses = [...reports.map((report) => receiver.post(report)), receiver.request('GET', '/healthz')]
    return (await Promise.all(responses)).map(({ status }) => status)
  }

  await receiver.fillTo(0.86)
  await expect.poll(receiver.notices).toEqual(['The disk limit of 200.0 MB is refusing new issues'])
  expect(await answers()).toEqual([503, 202, 202, 202, 200])
  await receiver.fillTo(0.885)
  expect(await answers()).toEqual([503, 503, 202, 202, 200])
  await expect.poll(receiver.notices).toEqual(['The disk limit of 200.0 MB is refusing reports outside production'])
  await receiver.fillTo(0.92)
  expect(await answers()).toEqual([503, 503, 503, 202, 200])
  await receiver.fillTo(0.96)
  expect(await answers()).toEqual([503, 503, 503, 503, 503])
  await expect.poll(receiver.notices).toEqual(['The disk limit of 200.0 MB is refusing all reports'])

  const refusal = await receiver.request('POST', `${API}/performance`, { views: ['/'] })
  expect(refusal.headers.get('retry-after')).toBe('60')
  expect((await refusal.json()).error).toMatchObject({ code: 'disk_limit', message: /200.0 MB \(diskLimit\)/ })

  const put = async (script) => {
    const request = {
      method: 'PUT',
      headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
      body: gzipSync(script, { level: 0 }),
    }
    return (await fetch(`${receiver.url}${API}/scripts/${hashOf(script)}`, request)).status
  }
  expect([await put('a()'), await put(Buffer.alloc(10e6))]).toEqual([204, 503])

  await receiver.fillTo(0.5)
  expect(await answers()).toEqual([202, 202, 202, 202, 200])
  expect(await receiver.issues({ search: 'known' })).toMatchObject([{ count: 5 }])
  await receiver.settled()
  expect(receiver.told()).toHaveLength(4)
  expect(await receiver.notices()).toEqual(['The data is near its disk limit of 200.0 MB'])
})

test('a refusal is told although the trimming has not ended', async () => {
  const { context } = await alerting({ diskLimit: '200 MB' })
  const folder = scratchFolder()
  setBallast(folder, 195e6)
  const told = []
  let endTrimming
  const trimming = new Promise((resolve) => (endTrimming = resolve))
  const disk = await createDisk(context, {
    listener: { onDiskSpell: async (_tx, { state }) => void told.push(state) },
    mailFolder: join(folder, 'mail'),
    expireTimings: () => trimming,
  })
  onTestFinished(() => (endTrimming(), disk.close()))
  disk.start()
  await expect.poll(() => told).toEqual(['trimming'])
  expect(disk.refuseNewIssue({ project: 'default', environment: 'production' })).toMatchObject({ code: 'disk_limit' })
  await disk.routes[0].handle()
  await expect.poll(() => told).toEqual(['trimming', 'full'])
})

test('released data that is larger than the default limit loses nothing, and gets a limit that is announced once', async () => {
  const { now, answers } = JSON.parse(
    readFileSync(new URL('../../released/fixtures/schema-5/recording.json', import.meta.url), 'utf8'),
  )
  const storage = await storageWith('fixtures/schema-5')
  setBallast(storage.dataDir, 7.2e9)
  const first = await alerting(storage, testClock(now))
  await first.settled()
  expect(first.channel.alerts).toMatchObject([{ subject: '[Vue Witness] The disk limit is set to 15.0 GB' }])
  for (const path of Object.keys(answers).filter((path) => path.includes('/reports/')))
    expect(await first.get(path)).toMatchObject(answers[path])
  await first.send(fault('still taken', { level: 'info' }))
  await first.close()

  setBallast(storage.dataDir, 9e9)
  const second = await alerting(storage, first.clock)
  expect(await second.get('/api/disk')).toMatchObject({ limitBytes: 15e9 })
  expect((await second.history()).filter(({ type }) => type === 'notice')).toHaveLength(1)
  await second.close()

  const third = await alerting({ ...storage, diskLimit: 0 }, first.clock)
  expect(await third.get('/api/disk')).toMatchObject({ limitBytes: null })
  expect(await third.get('/api/notices')).toEqual({ notices: [] })
})

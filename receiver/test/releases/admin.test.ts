import { expect, test } from 'vitest'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { mapText } from '../../../uploader/test/support/builds.ts'
import { HOUR } from '../../src/time/units.ts'
import { API, releasesReceiver } from './support.ts'

const inProduction = (release: string) => ({ environment: 'production', release })

test('a release shows its files, its new issues and the scripts that had no map', async () => {
  const { upload, frameIn, list, get } = await releasesReceiver()
  await upload(inProduction('1.0'), 'a')
  await frameIn(inProduction('1.0'), 'a')
  await frameIn(inProduction('1.0'), 'forgotten')
  await frameIn(inProduction('1.0'), 'forgotten')
  const [release] = await list()
  expect(release).toMatchObject({
    name: '1.0',
    fileCount: 1,
    bytes: 3 + mapText('a').length,
    newIssues: 2,
    missingMaps: [{ script: 'https://shop.example/forgotten.js', count: 2 }],
  })
  expect(await get(`${API}/releases/${release.id}`)).toEqual({
    ...release,
    issues: [
      expect.objectContaining({ trend: 'new', reports: 2 }),
      expect.objectContaining({ trend: 'new', reports: 1 }),
    ],
    files: [{ path: 'a.js', scriptBytes: 3, mapBytes: mapText('a').length, uploadedAt: release.uploadedAt }],
  })
})

test('an upload for every environment and its reports are one release, which counts only its own issues', async () => {
  const { upload, frameIn, get, list } = await releasesReceiver()
  await upload({ release: '1.0' }, 'a')
  await upload({ release: 'branch' }, 'b')
  await frameIn({ environment: 'uat', release: 'branch' }, 'b')
  await frameIn(inProduction('1.0'), 'a')
  const first = await get(`${API}/releases?environment=production&limit=1`)
  expect(first.releases).toMatchObject([{ name: '1.0', state: 'live', fileCount: 1, sharedFileCount: 1, newIssues: 1 }])
  expect(await list(`environment=production&cursor=${first.next}`)).toMatchObject([
    { name: 'branch', environment: null, state: 'build', fileCount: 1, newIssues: 0 },
  ])
  expect((await list()).map(({ name, environment }) => `${name} ${environment}`)).toEqual([
    '1.0 production',
    'branch uat',
  ])
})

test('the maps for every environment go with the last environment that has their release', async () => {
  const { upload, frameIn, list, request, contents } = await releasesReceiver()
  await upload({ release: '1.0' }, 'a')
  for (const environment of ['production', 'uat']) await frameIn({ environment, release: '1.0' }, 'a')
  const [uat, production] = await list()
  await request('DELETE', `${API}/releases/${uat.id}`)
  expect(await list()).toMatchObject([{ id: production.id, fileCount: 1 }])
  await request('DELETE', `${API}/releases/${production.id}`)
  expect([await list(), await contents()]).toEqual([[], 0])
})

test('deleting a release frees the content that no other holds', async () => {
  const { upload, list, request, contents, frameIn } = await releasesReceiver()
  await upload(inProduction('1.0'), 'old')
  await upload(inProduction('1.0'), 'vendor')
  await upload(inProduction('1.1'), 'vendor')
  await frameIn(inProduction('1.0'), 'old')
  const path = `${API}/releases/${(await list())[1].id}`

  expect(await (await request('DELETE', path)).json()).toEqual({ releases: 1, files: 2 })
  expect(await list()).toMatchObject([{ name: '1.1', fileCount: 1 }])
  expect(await contents()).toBe(2)
  for (const method of ['GET', 'DELETE']) expect((await request(method, path)).status).toBe(404)
  expect((await frameIn(inProduction('1.0'), 'old')).unmapped).not.toBeNull()
})

test('a deleted release that reports again is listed again, and is still the older', async () => {
  const { upload, list, request, frameIn, clock } = await releasesReceiver()
  await upload(inProduction('1.0'), 'a')
  await upload(inProduction('1.1'), 'b')
  await request('DELETE', `${API}/releases/${(await list())[1].id}`)
  clock.now += HOUR
  await frameIn(inProduction('1.0'), 'a')
  expect(await list()).toMatchObject([
    { name: '1.1', state: 'live' },
    { name: '1.0', state: 'replaced', fileCount: 0, uploadedAt: null },
  ])
})

test("deleting an environment's maps leaves the others', and needs the environment named", async () => {
  const { upload, list, request } = await releasesReceiver()
  await upload({ release: '1.0' }, 'a')
  await upload(inProduction('1.0'), 'a')
  for (const release of ['1.0', '1.1']) await upload({ environment: 'uat', release }, 'a')
  for (const query of ['', 'environment=', 'environment=%20'])
    expect((await request('DELETE', `${API}/releases?${query}`)).status).toBe(400)
  expect(await (await request('DELETE', `${API}/releases?environment=uat`)).json()).toEqual({ releases: 2, files: 2 })
  expect(await list()).toMatchObject([{ environment: 'production', fileCount: 2, sharedFileCount: 1 }])
})

test('a release is out of reach of the upload token, and of another project', async () => {
  const { upload, list, request } = await releasesReceiver({ projects: { other: {} } })
  await upload(inProduction('1.0'), 'a')
  const [{ id }] = await list()
  for (const method of ['GET', 'DELETE']) {
    for (const path of [`releases/${id}`, 'releases?environment=production'])
      expect([401, 403]).toContain((await request(method, `${API}/${path}`, undefined, UPLOAD_TOKEN)).status)
    expect((await request(method, `/api/projects/other/releases/${id}`)).status).toBe(404)
    expect((await request(method, `${API}/releases/1.0`)).status).toBe(404)
  }
})

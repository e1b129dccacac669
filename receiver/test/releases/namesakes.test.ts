import { expect, test } from 'vitest'
import { MANY_NAMESAKES } from '../../src/analysis/frames/artifacts/artifact.ts'
import { releasesReceiver } from './support.ts'

const RELEASES = MANY_NAMESAKES + 15

test('a file that keeps its name is resolved by the map of its own release, however many came after', async () => {
  const { upload, frameIn } = await releasesReceiver()
  for (let index = 0; index < RELEASES; index++) await upload({ release: `r${index}` }, 'app', `source${index}`)
  for (const index of [0, 20, RELEASES - 1])
    expect(await frameIn({ release: `r${index}` }, 'app')).toMatchObject({ file: `src/source${index}.js` })
  expect(await frameIn({ release: 'unknown' }, 'app')).toMatchObject({
    unmapped: expect.stringContaining(`found app.js in release r${RELEASES - 1}`),
  })
})

test("previews that upload the same hashed name don't hide production's map", async () => {
  const { upload, frameIn } = await releasesReceiver()
  const name = 'vendor.12a8c978'
  await upload({ environment: 'production', release: 'live' }, name, 'library')
  for (let index = 0; index < RELEASES; index++) await upload({ environment: `preview-${index}` }, name, 'library')
  expect(await frameIn({}, name)).toMatchObject({ file: 'src/library.js' })
})

test('a report that names many scripts, each in many releases, gets the map of each', async () => {
  const { upload, offer, send, report, store } = await releasesReceiver()
  await upload({ release: 'first' }, 'part0', 'part')
  const { script_hash, map_hash, hints } = await store.db.selectFrom('artifacts').selectAll().executeTakeFirstOrThrow()
  const paths = Array.from({ length: 20 }, (_, index) => `part${index}.js`)
  const artifacts = paths.map((path) => ({
    path,
    scriptHash: script_hash,
    mapHash: map_hash,
    hints: JSON.parse(hints),
  }))
  for (let index = 0; index < RELEASES; index++) await offer({ release: `r${index}`, artifacts })

  const stack = paths.map((path) => `    at https://shop.example/${path}:1:1`).join('\n')
  const [id] = await send({ message: 'x', release: 'r3', stack })
  expect((await report(id)).frames.map(({ file }) => file)).toEqual(paths.map(() => 'src/part.js'))
})

test.each([{ release: '1' }, {}])(
  'each of 150 files of one name in a build has its own map, with %j',
  async (place) => {
    const { upload, offer, frameIn, store } = await releasesReceiver()
    await upload(place, 'first/index', 'wanted')
    await upload(place, 'index', 'root')
    const { script_hash, map_hash, hints } = await store.db
      .selectFrom('artifacts')
      .selectAll()
      .where('path', '=', 'index.js')
      .executeTakeFirstOrThrow()
    const alike = { scriptHash: script_hash, mapHash: map_hash, hints: JSON.parse(hints) }
    for (const half of ['a', 'b']) {
      const artifacts = Array.from({ length: 74 }, (_, index) => ({ ...alike, path: `${half}${index}/index.js` }))
      expect((await offer({ ...place, artifacts })).status).toBe(200)
    }
    expect(await frameIn(place, 'first/index')).toMatchObject({ file: 'src/wanted.js' })
  },
)

test('builds with no release that differ only in a query each keep their map', async () => {
  const { upload, offer, send, report, store } = await releasesReceiver()
  await upload({ release: 'first' }, 'other', 'app')
  const { script_hash, map_hash, hints } = await store.db.selectFrom('artifacts').selectAll().executeTakeFirstOrThrow()
  const pathOf = (build) => `app.js?v=${(0xa000 + build).toString(16)}`
  for (let build = 0; build < RELEASES; build++)
    await offer({
      artifacts: [{ path: pathOf(build), scriptHash: script_hash, mapHash: map_hash, hints: JSON.parse(hints) }],
    })
  const from = (build, release) => ({ message: 'x', release, stack: `at https://shop.example/${pathOf(build)}:1:1` })
  for (const id of await send([from(0), from(RELEASES - 5, 'never uploaded')]))
    expect((await report(id)).frames).toMatchObject([{ file: 'src/app.js' }])
})

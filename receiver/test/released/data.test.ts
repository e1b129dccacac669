import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { testReceiver } from '../support/receiver.ts'
import { storageWith } from './storage.ts'

const FIXTURES = join(import.meta.dirname, 'fixtures')

/** Before schema 21, an upload for every environment was listed beside its release, and their issues counted in both. */
function asAnsweredNow(answer) {
  if ((answer.releases?.[0] ?? answer).health) return answer
  if (answer.files) return { ...answer, newIssues: 0 }
  if (!answer.releases?.[0]?.id) return answer
  const build = answer.releases.find(({ environment }) => environment === null)
  const { uploadedAt, fileCount, bytes } = build
  const releases = answer.releases
    .filter((release) => release !== build)
    .map((release) => (release.name === build.name ? { ...release, uploadedAt, fileCount, bytes } : release))
  return { ...answer, releases }
}

test.each(readdirSync(FIXTURES))('the data of %s opens whole, and takes new reports', async (fixture) => {
  const { now, settings, reports, answers } = JSON.parse(
    readFileSync(join(FIXTURES, fixture, 'recording.json'), 'utf8'),
  )
  const receiver = await testReceiver({ ...settings, ...(await storageWith(`fixtures/${fixture}`)) }, () => now)
  await receiver.expire()
  for (const [path, answer] of Object.entries(answers))
    expect(await receiver.get(path), path).toMatchObject(asAnsweredNow(answer))

  // A resend is recognised. A new report finds the stored maps, and joins the issue that its fault already has.
  const before = await receiver.issues({ sort: 'firstSeen' })
  await receiver.send(reports)
  const ids = await receiver.send(reports.map((report) => ({ ...report, id: randomUUID() })))
  expect(await receiver.issues({ sort: 'firstSeen' })).toMatchObject(
    before.map(({ id, count, status }) => ({ id, count: count * 2, status })),
  )
  expect((await receiver.report(ids[0])).frames[0]).toMatchObject({
    file: 'src/cart.js',
    line: 2,
    function: 'checkout',
  })
})

test('releases from before visits keep their order, and the last is live', async () => {
  const receiver = await testReceiver(await storageWith('fixtures/schema-13'), () => Date.UTC(2026, 11, 26))
  const { releases } = await receiver.get('/api/projects/default/releases?environment=production')
  expect(releases.filter(({ name }) => name)).toMatchObject([
    { name: '1.1.0', state: 'live', previous: { name: '1.0.0' }, health: { visits: 0, verdict: 'unknown' } },
    { name: '1.0.0', state: 'replaced', previous: null },
  ])
})

test('the current schema has a fixture', async () => {
  const { store } = await testReceiver()
  const applied = await store.db.selectFrom('migrations').selectAll().execute()
  expect(readdirSync(FIXTURES)).toContain(`schema-${applied.length}`)
})

import { expect, test } from 'vitest'
import { mapText } from '../../../uploader/test/support/builds.ts'
import { sendMany } from '../alerts/support.ts'
import { hashOf, releasesReceiver } from '../releases/support.ts'

const from = (script, place) => ({
  ...place,
  message: script,
  stack: `Error\n    at https://shop.example/${script}:1:1`,
})

/** Once the repair has passed every report: the messages of those that it has resolved again. */
async function resolvedAgain({ store: { db } }) {
  const reports = () => db.selectFrom('reports').select(['id', 'body', 'awaiting_maps_since']).orderBy('id').execute()
  const progress = db.selectFrom('map_generations').select('checked_up_to')
  await expect.poll(() => progress.execute()).toEqual([{ checked_up_to: (await reports()).at(-1).id }])
  return (await reports()).filter((row) => row.awaiting_maps_since !== 0).map(({ body }) => JSON.parse(body).data.case)
}

test('an upload resolves again only the reports that it can mend, however many others lie between', async () => {
  const receiver = await releasesReceiver()
  const send = (name, script, place) => receiver.send({ ...from(script, place), data: { case: name } })
  const [id] = await send('first', 'app.js', { release: '2' })
  await send('another release', 'app.js', { release: '1' })
  await send('another environment', 'app.js', { release: '2', environment: 'uat' })
  await sendMany(receiver, 1100, (n) => ({ ...from('legacy.js', { release: '2' }), fingerprint: `${n % 12}` }))
  await send('last', 'app.js?cache=1', { release: '2' })

  await receiver.upload({ environment: 'production', release: '2' }, 'app')
  expect(await resolvedAgain(receiver)).toEqual(['first', 'last'])
  expect((await receiver.report(id)).frames[0].file).toBe('src/app.js')
})

test('a script whose hash is in its query is mended in any release, and only with that query', async () => {
  const receiver = await releasesReceiver()
  for (const query of ['v=1f3a9c', 'v=77be01'])
    await receiver.send({ ...from(`app.js?${query}`, { release: '1' }), data: { case: query } })
  const [script, map] = ['app()', mapText('app')]
  await Promise.all([receiver.put('script', script), receiver.put('map', map)])
  await receiver.offer({
    release: '2',
    artifacts: [{ path: 'app.js?v=1f3a9c', scriptHash: hashOf(script), mapHash: hashOf(map) }],
  })
  expect(await resolvedAgain(receiver)).toEqual(['v=1f3a9c'])
})

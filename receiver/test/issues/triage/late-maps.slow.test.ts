import { beforeAll, expect, test } from 'vitest'
import { runCli } from '../../../../e2e/support/receiver.ts'
import { buildSample } from '../../../../e2e/support/sample-build.ts'
import { MANY_VARIANTS } from '../../../src/issues/variants.ts'
import { chunks } from '../../../src/platform/storage/chunks.ts'
import { alerting } from '../../alerts/support.ts'
import { ask, change, merge } from './support.ts'

const builds = {}
beforeAll(async () => {
  for (const release of ['r0', 'r1', 'r2'])
    builds[release] = await buildSample(`export const release = '${release}' + Math.random()\n`)
})

const reportOf = (name, release, fields = {}) => ({ ...builds[release].reports[name], release, ...fields })

async function upload(receiver, release) {
  const flags = ['--endpoint', receiver.url, '--release', release, '--keep-maps']
  expect(await runCli(['upload', 'dist', ...flags], { cwd: builds[release].root })).toMatchObject({ code: 0 })
  const unmapped = receiver.store.db.selectFrom('missing_maps').selectAll().where('release', '=', release)
  await expect.poll(() => unmapped.execute()).toEqual([])
}

test('late maps keep a merge, and take in the issue that one of its faults already had', async () => {
  const receiver = await alerting()
  await upload(receiver, 'r0')
  await receiver.send(reportOf('emptyCart', 'r0'))
  await receiver.send([reportOf('noPrice', 'r1', { tags: { plan: 'pro' } }), reportOf('emptyCart', 'r1')])
  await merge(receiver, 2, [3])
  await receiver.send([reportOf('noPrice', 'r2'), reportOf('emptyCart', 'r2')])
  expect(await receiver.issues()).toHaveLength(2)

  for (const release of ['r1', 'r2']) await upload(receiver, release)
  await expect.poll(() => receiver.issues()).toMatchObject([{ id: 2, count: 5, file: 'src/cart.js' }])
  await receiver.send(
    ['r0', 'r1', 'r2'].flatMap((release) => [reportOf('noPrice', release), reportOf('emptyCart', release)]),
  )
  expect(await receiver.issues({ tag: 'plan:pro' })).toMatchObject([{ id: 2, count: 11 }])
  for (const id of [1, 3]) expect((await receiver.get(`/api/issues/${id}`)).id).toBe(2)
})

test('a merged issue takes in one of hundreds of releases, with exact counts', async () => {
  const receiver = await alerting()
  await upload(receiver, 'r0')
  const releases = Array.from({ length: MANY_VARIANTS + 20 }, (_, index) => `v${index}`)
  for (const some of chunks(releases, 100))
    await receiver.send(some.map((release) => reportOf('emptyCart', 'r0', { release, user: { id: 'ana' } })))
  await receiver.send([reportOf('noPrice', 'r1', { user: { id: 'ana' } }), reportOf('emptyCart', 'r1')])
  await merge(receiver, 2, [3])

  await upload(receiver, 'r1')
  await expect.poll(() => receiver.issues()).toMatchObject([{ id: 2, count: releases.length + 2, users: 1 }])
})

test('an issue that late maps join to a merged one brings its notes, assignee and limit', async () => {
  const receiver = await alerting()
  await upload(receiver, 'r2')
  await receiver.send([reportOf('emptyCart', 'r1'), reportOf('noPrice', 'r2'), reportOf('emptyCart', 'r2')])
  const { title } = await merge(receiver, 2, [3])
  await change(receiver, [1], { status: 'ignored', until: { count: 2 }, assignee: 'ana@shop.example' })
  await ask(receiver, 'POST', '/api/issues/1/notes', { text: 'no map yet' })

  await upload(receiver, 'r1')
  expect(await receiver.issues()).toMatchObject([
    { id: 2, title, count: 3, status: 'ignored', until: { count: 2 }, assignee: 'ana@shop.example' },
  ])
  expect((await receiver.get('/api/issues/2/history')).entries[0]).toMatchObject({ text: 'no map yet' })
})

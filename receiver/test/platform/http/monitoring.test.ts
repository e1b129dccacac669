import { rmSync } from 'node:fs'
import { sql } from 'kysely'
import { expect, test } from 'vitest'
import { openStore } from '../../../src/platform/storage/open.ts'
import { sqliteFile } from '../../../src/platform/storage/sqlite.ts'
import { testClock } from '../../support/clock.ts'
import { testReceiver } from '../../support/receiver.ts'

test('metrics count reports and answers, behind the admin token', async () => {
  const receiver = await testReceiver()
  await receiver.post([{ message: 'a' }, { message: 'b' }, {}])
  expect((await fetch(`${receiver.url}/metrics`)).status).toBe(401)
  const lines = (await (await receiver.request('GET', '/metrics')).text()).split('\n')
  expect(lines).toContain('witness_reports_total{project="default",outcome="accepted"} 2')
  expect(lines).toContain('witness_reports_total{project="default",outcome="refused"} 1')
  expect(lines).toContain('witness_channels_down 0')
  expect(lines).toContain('witness_http_responses_total{route="/api/projects/:project/reports",status="202"} 1')
})

test("the receiver's own errors become one issue of its own project, up to a rate", async () => {
  const receiver = await testReceiver({ logLevel: 'silent' }, testClock().now)
  await receiver.store.write((tx) => sql`drop table health`.execute(tx))
  for (let attempt = 0; attempt < 15; attempt++) expect((await fetch(`${receiver.url}/healthz`)).status).toBe(500)
  await expect
    .poll(() => receiver.issues({}, 'vue-witness'))
    .toMatchObject([{ title: expect.stringContaining('health'), count: 10 }])
  expect(await receiver.issues()).toEqual([])
})

test('an error in recording its own error ends there', async () => {
  const receiver = await testReceiver({ logLevel: 'silent' })
  const logged = []
  receiver.context.log.error = (_fields, message) => void logged.push(message)
  await receiver.store.write((tx) => sql`drop table variant_hours`.execute(tx))
  expect((await receiver.post({ message: 'x' })).status).toBe(500)
  await expect.poll(() => logged).toContain('could not record the error above')
  await receiver.close()
  expect(logged.filter((message) => message === 'unexpected error').length).toBe(logged.length / 2)
})

test('while another process holds the write lock, health and reports get 503 and reads are served', async () => {
  const receiver = await testReceiver({ logLevel: 'silent' })
  const other = await openStore(receiver.storage)
  const letGo = await new Promise((held) => void other.write(() => new Promise(held)))

  const refused = Promise.all([fetch(`${receiver.url}/healthz`), receiver.post({ message: 'refused' })])
  expect(await Promise.race([refused, receiver.issues()])).toEqual([])
  expect((await refused).map(({ status }) => status)).toEqual([503, 503])

  letGo()
  await other.close()
  await expect.poll(async () => (await fetch(`${receiver.url}/healthz`)).status).toBe(200)
  await receiver.send({ message: 'taken' })
  expect(await receiver.issues()).toMatchObject([{ title: 'taken' }])
})

test.skipIf(process.env.TEST_POSTGRES_URL)('once its file is deleted, SQLite takes no more reports', async () => {
  const receiver = await testReceiver({ logLevel: 'silent' })
  rmSync(sqliteFile(receiver.storage.dataDir))
  expect((await fetch(`${receiver.url}/healthz`)).status).toBe(503)
  expect((await receiver.post({ message: 'x' })).status).toBe(503)
})

test('each kind of refusal is logged once, with its route and never its URL', async () => {
  const receiver = await testReceiver()
  const logged = []
  receiver.context.log.warn = (fields, message) => void logged.push({ ...fields, message })
  const send = (path, init = {}) => fetch(receiver.url + path, { method: 'POST', body: '{', ...init })
  for (let round = 0; round < 2; round++) {
    await send('/api/projects/nowhere/reports')
    await send('/api/projects/default/reports')
    await send('/api/0/organizations/any/chunk-upload/', { headers: { 'user-agent': 'sentry-cli/3.8.0' } })
    await send('/no/such/route')
  }
  await receiver.send({ message: 'taken' })
  const refusal = { message: 'refused a request', method: 'POST', route: '/api/projects/:project/reports' }
  expect(logged).toEqual([
    { ...refusal, status: 404, code: 'unknown_project' },
    { ...refusal, status: 400, code: 'invalid_json' },
    { ...refusal, route: expect.stringContaining('chunk-upload'), status: 401, code: 'unauthorized' },
  ])
})

import { randomUUID } from 'node:crypto'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { startInbox } from '../support/inbox.ts'
import { createDatabase, startPostgres } from '../support/postgres.ts'
import { runCli, startReceiver } from '../support/receiver.ts'
import { buildSample } from '../support/sample-build.ts'
import { FAULTS, startSenders, totalCount } from './senders.ts'

let postgres
beforeAll(async () => {
  postgres = await startPostgres()
})
afterAll(() => postgres.stop('immediate'))

async function startPair() {
  const inbox = await startInbox()
  const env = { ...inbox.env, WITNESS_DATABASE_URL: await createDatabase(postgres.url) }
  const [one, other] = await Promise.all([startReceiver({ env }), startReceiver({ env })])
  onTestFinished(async () => void (await Promise.all([one.stop('SIGKILL'), other.stop('SIGKILL'), inbox.close()])))
  return { one, other, inbox }
}

async function acceptMore(senders) {
  const before = senders.seen.accepted
  await expect.poll(() => senders.seen.accepted, { timeout: 60_000 }).toBeGreaterThan(before + 300)
}

/** Gives a function that reads all that the receiver's live feed has said so far. */
async function openFeed(receiver) {
  const response = await receiver.request('GET', '/api/feed')
  let text = ''
  const sink = new WritableStream({ write: (part) => void (text += part) })
  response.body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(sink)
    .catch(() => undefined)
  return () => text
}

test('while one of two receivers is killed, each report counts once, and each fault is one issue and one mail', async () => {
  const { one, other, inbox } = await startPair()
  const senders = startSenders([one.url, other.url])
  await acceptMore(senders)
  await expect.poll(() => inbox.mails.length).toBe(FAULTS.length)
  await acceptMore(senders)
  await one.stop('SIGKILL')
  await acceptMore(senders)

  const accepted = await senders.stop()
  expect(await totalCount(other)).toBe(accepted)
  expect((await other.issues()).map(({ title, users }) => [title, users]).sort()).toEqual(
    FAULTS.map((fault) => [fault, 10]),
  )
  expect(inbox.mails).toHaveLength(FAULTS.length)
})

test.each(['fast', 'immediate'])(
  'a restart of PostgreSQL (%s) gives 503s, loses nothing, and needs no restart of the receivers',
  async (mode) => {
    const { one, other } = await startPair()
    const senders = startSenders([one.url, other.url])
    await acceptMore(senders)
    await postgres.stop(mode)
    for (const receiver of [one, other]) {
      const health = await fetch(`${receiver.url}/healthz`)
      expect([health.status, health.headers.get('retry-after')]).toEqual([503, '5'])
    }
    await expect.poll(() => senders.seen.statuses.has(503)).toBe(true)
    await postgres.start()
    await acceptMore(senders)

    const accepted = await senders.stop()
    expect([...senders.seen.statuses].sort()).toEqual([202, 503])
    for (const receiver of [one, other]) expect(await totalCount(receiver)).toBe(accepted)
    expect(await one.issues({}, 'vue-witness')).toEqual([])

    const feed = await openFeed(other)
    const [id] = await one.send({ message: 'after the restart' })
    const { issueId } = await one.report(id)
    await expect.poll(() => one.send({ message: 'after the restart' }).then(feed)).toContain(`"ids":[${issueId}]`)
  },
)

test("maps uploaded to one receiver repair the other's reports and resolve its new ones", async () => {
  const { one, other } = await startPair()
  const sample = await buildSample()
  const [early] = await other.send({ ...sample.reports.emptyCart, release: 'r1' })
  expect((await other.report(early)).frames[0].unmapped).toBeTruthy()

  await runCli(['upload', 'dist', '--endpoint', one.url, '--release', 'r1'], { cwd: sample.root })
  await expect.poll(async () => (await other.report(early)).frames[0].file).toBe('src/cart.js')
  const [late] = await other.send({ ...sample.reports.emptyCart, release: 'r1' })
  await expect.poll(async () => (await one.report(late)).frames[0].file).toBe('src/cart.js')
  await expect.poll(() => one.issues()).toMatchObject([{ count: 2 }])
})

test('SQLite data is copied into PostgreSQL whole, once', async () => {
  const sample = await buildSample()
  const sqlite = await startReceiver()
  await runCli(['upload', 'dist', '--endpoint', sqlite.url, '--release', 'r1'], { cwd: sample.root })
  const report = { ...sample.reports.emptyCart, id: randomUUID(), release: 'r1', user: { id: 1 } }
  await sqlite.send([report, { message: 'other' }])
  const before = { issues: await sqlite.issues(), report: await sqlite.report(report.id) }

  const env = { WITNESS_DATABASE_URL: await createDatabase(postgres.url) }
  const copy = () => runCli(['copy-to-postgres', '--data-dir', sqlite.dataDir], { env })
  expect(await copy()).toMatchObject({ code: 1, stderr: expect.stringContaining('Stop the receiver first') })
  await sqlite.stop()
  expect(await copy()).toMatchObject({ code: 0, stdout: expect.stringContaining('issues: 2 rows') })
  expect(await copy()).toMatchObject({ code: 1, stderr: expect.stringContaining('already has data') })

  const copied = await startReceiver({ env })
  onTestFinished(() => void copied.stop())
  expect({ issues: await copied.issues(), report: await copied.report(report.id) }).toEqual(before)
  const [, fresh] = await copied.send([report, { ...sample.reports.noPrice, release: 'r1' }])
  expect(await copied.report(fresh)).toMatchObject({ issueId: 3, frames: [{ file: 'src/cart.js' }] })
  expect(await totalCount(copied)).toBe(3)
})

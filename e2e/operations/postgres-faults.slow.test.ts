import { execFileSync, spawnSync } from 'node:child_process'
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { sql } from 'kysely'
import pg from 'pg'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { openStore } from '../../receiver/src/platform/storage/open.ts'
import { fault, testInbox } from '../../receiver/test/alerts/support.ts'
import { createDatabase, query, startPostgres, unprivileged } from '../support/postgres.ts'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { startPgBouncer, startRelay } from './network.ts'
import { startSenders, totalCount } from './senders.ts'

const LONGER_THAN_A_LEASE = 11_000
/** Far from the seconds that an answer should take, and from the minutes of a hang. */
const PATIENCE = 20_000
const RECOVERY = { timeout: 45_000 }

let postgres
beforeAll(async () => {
  postgres = await startPostgres()
})
afterAll(() => postgres.stop('immediate'))

async function start(url: string, env = {}) {
  const receiver = await startReceiver({ env: { WITNESS_DATABASE_URL: url, ...env } })
  onTestFinished(async () => void (await receiver.stop('SIGKILL')))
  const statusOf = async (path) => (await fetch(receiver.url + path, { signal: AbortSignal.timeout(PATIENCE) })).status
  return {
    ...receiver,
    /** Of the health check, and of a report. */
    statuses: () => Promise.all(['/healthz', '/api/projects/default/reports?message=x'].map(statusOf)),
  }
}

async function acceptMore(senders) {
  const before = senders.seen.accepted
  await expect.poll(() => senders.seen.accepted, RECOVERY).toBeGreaterThan(before + 100)
}

const refusalOf = async (url) => (await runCli(['serve', '--port', '0'], { env: { WITNESS_DATABASE_URL: url } })).stderr

test.each(['session', 'transaction'])('behind PgBouncer in %s mode, counts are exact', async (mode) => {
  const url = await startPgBouncer(await createDatabase(postgres.url), mode)
  const [one, other] = await Promise.all([start(url), start(url)])
  const senders = startSenders([one.url, other.url])
  await acceptMore(senders)
  expect(await senders.stop()).toBe(await totalCount(one))
  expect([...senders.seen.statuses]).toEqual([202])
})

test('while PostgreSQL is paused, health and reports get 503, and the receiver can still be stopped', async () => {
  const url = await createDatabase(postgres.url)
  const [receiver, stopping] = await Promise.all([start(url), start(url)])
  const senders = startSenders([receiver.url])
  await acceptMore(senders)

  const main = readFileSync(join(postgres.data, 'postmaster.pid'), 'utf8').split('\n')[0]
  process.kill(Number(main), 'SIGSTOP')
  const children = String(execFileSync('ps', ['-o', 'pid=', '--ppid', main])).match(/\d+/g)
  const signalAll = (signal) => [...children, main].forEach((pid) => process.kill(Number(pid), signal))
  try {
    signalAll('SIGSTOP')
    for (let round = 0; round < 3; round++) expect(await receiver.statuses()).toEqual([503, 503])
    expect(await Promise.race([stopping.stop(), delay(2 * PATIENCE)])).toBe(0)
  } finally {
    signalAll('SIGCONT')
  }

  await acceptMore(senders)
  expect(await senders.stop()).toBe(await totalCount(receiver))
  expect(await receiver.issues({}, 'vue-witness')).toEqual([])
})

test('connections that go silent are replaced, the listening one too', async () => {
  const url = await createDatabase(postgres.url)
  const relay = await startRelay(url)
  const receiver = await start(relay.url)
  const senders = startSenders([receiver.url])
  await acceptMore(senders)
  relay.silence()
  await expect.poll(() => receiver.log.join(), RECOVERY).toContain('stopped answering')
  await acceptMore(senders)
  expect(await senders.stop()).toBe(await totalCount(receiver))
  const listening = "select from pg_stat_activity where datname = current_database() and query = 'listen witness'"
  await expect.poll(() => query(url, listening), RECOVERY).toHaveLength(2)
})

test('a scan and a migration may take longer than an ordinary query', async () => {
  const store = await openStore({ dataDir: '', databaseUrl: await createDatabase(postgres.url) })
  onTestFinished(store.close)
  const slow = sql`select pg_sleep(11)`
  const results = await Promise.allSettled([
    slow.execute(store.scan),
    store.writeLong((tx) => slow.execute(tx)),
    slow.execute(store.db),
  ])
  expect(results.map(({ reason }) => reason?.name)).toEqual([undefined, undefined, 'Outage'])
})

test('a failover through a standby leaks no connection, and loses nothing', async () => {
  const primary = await startPostgres()
  const relay = await startRelay(primary.url)
  const receiver = await start(relay.url)
  await receiver.send({ message: 'x' })
  const standby = await startPostgres({ standbyOf: primary.url })
  onTestFinished(async () => void (await standby.stop('immediate')))
  expect(await refusalOf(standby.url)).toContain('read-only standby')
  await primary.stop()
  relay.port = standby.port

  for (const end = Date.now() + 20_000; Date.now() < end;) {
    expect(await receiver.statuses()).toEqual([503, 503])
    await delay(1000)
  }
  const clients = "select from pg_stat_activity where backend_type = 'client backend'"
  expect((await query(standby.url, clients)).length).toBeLessThan(8)

  await standby.promote()
  await expect.poll(async () => (await fetch(`${receiver.url}/healthz`)).status, RECOVERY).toBe(200)
  await receiver.send({ message: 'x' })
  expect(await totalCount(receiver)).toBe(2)
})

test('a database that is read-only, or whose reports are locked, is not healthy until that ends', async () => {
  const url = await createDatabase(postgres.url)
  const name = new URL(url).pathname.slice(1)
  const receiver = await start(url)

  await query(postgres.url, `alter database ${name} set default_transaction_read_only = on`)
  await query(postgres.url, `select pg_terminate_backend(pid) from pg_stat_activity where datname = '${name}'`)
  for (let round = 0; round < 3; round++) expect(await receiver.statuses()).toEqual([503, 503])
  await query(postgres.url, `alter database ${name} reset all`)
  await expect.poll(receiver.statuses, RECOVERY).toEqual([200, 202])

  const locker = new pg.Client(url)
  await locker.connect()
  await locker.query('begin; lock table reports')
  expect((await fetch(`${receiver.url}/healthz`)).status).toBe(503)
  expect(await receiver.statuses()).toEqual([503, 503])
  await locker.end()
  await expect.poll(receiver.statuses, RECOVERY).toEqual([200, 202])
})

test('a full disk is not healthy, before any report has met it', async ({ skip }) => {
  const disk = scratchFolder()
  const size = 20_000_000
  skip(spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', disk]).status !== 0, 'only root can mount')
  onTestFinished(() => void execFileSync('umount', ['--lazy', disk]))
  // The write-ahead log stays outside, since the server would crash with no room for that.
  const [tables, ballast] = [join(disk, 'tables'), join(disk, 'ballast')]
  mkdirSync(tables)
  unprivileged(tables)
  const server = await startPostgres()
  onTestFinished(async () => void (await server.stop('immediate')))
  await query(server.url, `create tablespace small location '${tables}'`)
  const receiver = await start(await createDatabase(server.url, 'tablespace small'))
  const health = async () => (await fetch(`${receiver.url}/healthz`)).status
  expect(await health()).toBe(200)

  expect(() => writeFileSync(ballast, Buffer.alloc(size))).toThrow('ENOSPC')
  expect(await health()).toBe(503)
  expect(await receiver.statuses()).toEqual([503, 503])
  rmSync(ballast)
  await expect.poll(receiver.statuses, RECOVERY).toEqual([200, 202])
  expect(await receiver.issues({}, 'vue-witness')).toEqual([])
})

test('a write does not wait behind reads that hold every connection', async () => {
  const databaseUrl = await createDatabase(postgres.url)
  const store = await openStore({ dataDir: '', databaseUrl })
  onTestFinished(store.close)
  const holder = new pg.Client(databaseUrl)
  await holder.connect()
  await holder.query('select pg_advisory_lock(7)')
  const read = sql`set local lock_timeout = 0; select pg_advisory_xact_lock_shared(7)`
  const reads = Array.from({ length: 20 }, () => read.execute(store.db))
  const written = await store.write(async () => 'written').catch((error) => error)
  await holder.end()
  await Promise.all(reads)
  expect(written).toBe('written')
})

test('a database that allows no temporary files is healthy', async () => {
  const url = await createDatabase(postgres.url)
  await query(url, `alter database ${new URL(url).pathname.slice(1)} set temp_file_limit = 0`)
  expect(await (await start(url)).statuses()).toEqual([200, 202])
})

test('a mail that goes while PostgreSQL restarts is sent once, although its lease runs out', async () => {
  const held = []
  let isHolding = true
  const inbox = await testInbox({ onMailFrom: (_from, _session, done) => (isHolding ? held.push(done) : done()) })
  const url = await createDatabase(postgres.url)
  const [one] = await Promise.all([start(url, inbox.env), start(url, inbox.env)])
  await one.send(['a', 'b', 'c'].map((name) => fault(name)))
  await expect.poll(() => held.length).toBeGreaterThan(0)

  await postgres.stop()
  isHolding = false
  for (const done of held) done()
  await delay(LONGER_THAN_A_LEASE)
  await postgres.start()
  await expect.poll(async () => (await one.get('/api/alerts?state=sent')).alerts, RECOVERY).toHaveLength(3)
  expect(inbox.mails.map(({ subject }) => subject.at(-1)).sort()).toEqual(['a', 'b', 'c'])
})

test('counts are exact where the default isolation is serializable', async () => {
  const url = await createDatabase(postgres.url)
  await query(url, `alter database ${new URL(url).pathname.slice(1)} set default_transaction_isolation = serializable`)
  const [one, other] = await Promise.all([start(url), start(url)])
  const senders = startSenders([one.url, other.url])
  for (let round = 0; round < 3; round++) await acceptMore(senders)
  expect(await senders.stop()).toBe(await totalCount(one))
  expect([...senders.seen.statuses]).toEqual([202])
})

test('a LATIN1 database is refused at start', async () => {
  const url = await createDatabase(postgres.url, 'encoding LATIN1 template template0')
  expect(await refusalOf(url)).toMatch(/encoding is LATIN1.*--encoding UTF8/)
})

test('a certificate from a private authority is refused with a fix that works', async () => {
  const [certificate, key] = ['server.crt', 'server.key'].map((name) => join(postgres.data, name))
  const subject = ['-subj', '/CN=db', '-addext', 'subjectAltName=DNS:localhost']
  execFileSync('openssl', ['req', '-x509', '-nodes', '-out', certificate, '-keyout', key, ...subject], {
    stdio: 'ignore',
  })
  unprivileged(certificate, key)
  appendFileSync(join(postgres.data, 'postgresql.conf'), 'ssl = on\n')
  await postgres.stop()
  await postgres.start()

  const url = `${(await createDatabase(postgres.url)).replace('127.0.0.1', 'localhost')}?sslmode=require`
  expect(await refusalOf(url)).toMatch(/^Can't connect .* add sslrootcert=.*sslmode=no-verify\.\n$/)
  for (const mended of [`${url}&sslrootcert=${certificate}`, url.replace('require', 'no-verify')])
    expect(await (await start(mended)).statuses()).toEqual([200, 202])
})

import { execFileSync, spawnSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, statSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { startSenders, totalCount } from './senders.ts'

/** Too little for a report, but enough to fool a health check that writes one row. */
const ROOM_FOR_A_ROW = 13_000
const canLimitFiles = spawnSync('prlimit', ['--version']).status === 0

async function start(options = {}) {
  const receiver = await startReceiver(options)
  onTestFinished(() => void receiver.stop('SIGKILL'))
  return receiver
}

test('through kill -9 under load, every accepted report is counted exactly once', async () => {
  let receiver = await start()
  const senders = startSenders([receiver.url])
  for (let kills = 0; kills < 3; kills++) {
    const before = senders.seen.accepted
    await expect.poll(() => senders.seen.accepted).toBeGreaterThan(before + 200)
    await receiver.stop('SIGKILL')
    receiver = await start({ port: receiver.port, dataDir: receiver.dataDir })
  }
  const accepted = await senders.stop()
  expect(senders.seen.failures).toBeGreaterThan(0)
  expect(await totalCount(receiver)).toBe(accepted)
})

test('SIGTERM lets a request in progress finish', async () => {
  const receiver = await start()
  const sender = request(`${receiver.url}/api/projects/default/reports`, {
    method: 'POST',
    headers: { expect: '100-continue' },
  })
  await once(sender, 'continue')
  const exited = receiver.stop()
  await expect.poll(() => receiver.log.join()).toContain('Finishing')
  const [response] = await once(sender.end('{"message":"late"}'), 'response')
  response.resume()
  expect([response.statusCode, await exited]).toEqual([202, 0])
  expect(await totalCount(await start({ dataDir: receiver.dataDir }))).toBe(1)
})

// A limit on the size of the process's files makes its writes fail as on a full disk, with no need to mount one.
test.runIf(canLimitFiles)('a full disk gives 503, and recovery needs no restart', async () => {
  const receiver = await start()
  const limitFiles = (bytes) => execFileSync('prlimit', ['--pid', String(receiver.pid), `--fsize=${bytes}:`])
  await receiver.send({ message: 'x' })
  limitFiles(statSync(join(receiver.dataDir, 'witness.sqlite-wal')).size + ROOM_FOR_A_ROW)

  const report = { id: randomUUID(), message: 'x' }
  const refused = await receiver.post(report)
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '5'])
  expect((await fetch(`${receiver.url}/healthz`)).status).toBe(503)
  expect(await totalCount(receiver)).toBe(1)

  limitFiles('unlimited')
  await receiver.send(report)
  expect((await fetch(`${receiver.url}/healthz`)).status).toBe(200)
  expect(await totalCount(receiver)).toBe(2)
})

test('a backup made under load restores to a consistent receiver', async () => {
  const receiver = await start()
  const [id] = await receiver.send({ message: 'first' })
  const senders = startSenders([receiver.url])
  await expect.poll(() => senders.seen.accepted).toBeGreaterThan(100)
  const acceptedBefore = senders.seen.accepted
  const file = join(scratchFolder(), 'nightly', 'copy.sqlite')
  expect(await runCli(['backup', file, '--data-dir', receiver.dataDir])).toMatchObject({ code: 0 })
  await senders.stop()
  expect(statSync(file).mode & 0o777).toBe(0o600)

  const dataDir = scratchFolder()
  expect(await runCli(['restore', file, '--data-dir', dataDir])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('held no data before'),
  })
  const restored = await start({ dataDir })
  expect(await restored.report(id)).toEqual(await receiver.report(id))
  const total = await totalCount(restored)
  expect(total).toBeGreaterThan(acceptedBefore)
  await restored.send({ message: 'first' })
  expect(await totalCount(restored)).toBe(total + 1)
})

test('a backup of a folder with no data fails, and writes nothing', async () => {
  const file = join(scratchFolder(), 'copy.sqlite')
  expect(await runCli(['backup', file])).toMatchObject({ code: 1, stderr: expect.stringContaining('--data-dir') })
  expect(existsSync(file)).toBe(false)
})

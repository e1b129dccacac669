import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'

test('the first start makes the tokens, keeps them private, says where, and logs neither', async () => {
  const env = { WITNESS_ADMIN_TOKEN: '', WITNESS_UPLOAD_TOKEN: '', WITNESS_LOG_LEVEL: 'debug' }
  const first = await startReceiver({ env })
  const files = ['admin-token', 'upload-token'].map((name) => join(first.dataDir, name))
  const [admin, upload] = files.map((file) => readFileSync(file, 'utf8').trim())
  expect(await first.stop()).toBe(0)
  for (const file of files) {
    expect(statSync(file).mode & 0o777).toBe(0o600)
    expect(first.log.join()).toContain(file)
  }

  const second = await startReceiver({ env, dataDir: first.dataDir })
  expect((await second.request('GET', '/api/projects/default/issues', undefined, admin)).status).toBe(200)
  await fetch(`${second.url}/api/projects/default/reports?message=private+words`)
  await second.stop()
  expect(second.log.map((line) => JSON.parse(line).msg)).toContain('answered')
  expect([...first.log, ...second.log].join()).not.toMatch(new RegExp(`${admin}|${upload}|private`))
})

test('a token that is short enough to have been cut gets a warning, which does not show it', async () => {
  const receiver = await startReceiver({ env: { WITNESS_ADMIN_TOKEN: 'Xk3' } })
  await receiver.stop()
  expect(receiver.log.filter((line) => line.includes('is shorter than'))).toEqual([expect.stringContaining('admin')])
  expect(receiver.log.join()).not.toContain('Xk3')
})

test('a busy port, a bad setting and a damaged database each get one line with the fix', async () => {
  const running = await startReceiver()
  onTestFinished(() => void running.stop())
  const damaged = scratchFolder()
  writeFileSync(join(damaged, 'witness.sqlite'), 'not a database, whatever its name says')
  const cases = [
    [['--port', String(running.port)], /^Port \d+ on 127.0.0.1 is in use\..*--port\.\n$/],
    [['--port', 'eighty'], /^--port: must be a whole number from 0 to 65535\.\n$/],
    [['--data-dir', damaged], /^Can't open .*not a database.*backup\.\n$/],
  ] as const
  for (const [flags, stderr] of cases)
    expect(await runCli(['serve', ...flags])).toMatchObject({ code: 1, stderr: expect.stringMatching(stderr) })
})

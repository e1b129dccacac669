import { expect, test } from 'vitest'
import { ADMIN_TOKEN, UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { runCli } from '../../../e2e/support/receiver.ts'
import { awaitVerdict } from '../../src/commands/await-verdict.ts'
import { visitedReceiver } from './support.ts'

const COMMIT = 'b2'.repeat(20)

test('check exits with 1 only for a worse release, and with 2 for every failure to ask', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(50, 'a')
  await receiver.visits(50, COMMIT, { total: 25 })
  async function check(args, token = ADMIN_TOKEN) {
    const env = { VUE_WITNESS_TOKEN: token }
    const { code, stdout, stderr } = await runCli(['check', '--endpoint', receiver.url, ...args], { env })
    return `${code} ${stdout}${stderr}`
  }

  expect(await check(['--release', COMMIT.slice(0, 8)])).toMatch(/^1 b2b2b2b2 in production: Worse than a: 50% of 50/)
  expect(await check(['--release', 'a', '--wait', '60'])).toMatch(/^0 .*no earlier visits/)
  expect(await check(['--release', 'unseen'])).toMatch(/^0 .*no visit has named it/)
  expect(await check(['--release', 'a'], UPLOAD_TOKEN)).toMatch(/^2 .*the scope "read"/)
  expect(await check(['--relase', 'a'])).toMatch(/^2 .*--relase/)
  await receiver.close()
  expect(await check(['--release', 'a'])).toMatch(/^2 Could not reach/)
})

test('waiting goes on until there is a verdict', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(50, 'a')
  const question = { endpoint: receiver.url, token: ADMIN_TOKEN, project: 'default', environment: 'production' }
  const lines = []
  const verdict = awaitVerdict({ ...question, name: 'b' }, 50_000, (line) => lines.push(line))
  await expect.poll(() => lines).toHaveLength(1)
  await receiver.visits(50, 'b', { total: 25 })
  expect(await verdict).toBe('worse')
})

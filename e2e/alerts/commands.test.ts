import { copyFileSync, existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { provider, SECRETS } from '../../receiver/test/alerts/oauth2-provider.ts'
import { fault, testEndpoint, testInbox } from '../../receiver/test/alerts/support.ts'
import { runCli, startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'

test('test-alert tries every channel and every rule’s recipients, and explains each failure', async () => {
  const onRcptTo = ({ address }, _session, done) => done(address.startsWith('typo') ? new Error('No such user') : null)
  const [inbox, chat, cwd] = [await testInbox({ onRcptTo }), await testEndpoint(), scratchFolder()]
  writeFileSync(
    join(cwd, 'witness.config.ts'),
    `export default {
      channels: {
        chat: { type: 'slack', url: '${chat.url}', tier: 2 },
        spare: { type: 'email', smtpUrl: 'smtps://127.0.0.1:${inbox.port}', tier: 3 },
        pager: { start: () => setInterval(() => {}, 1000), send: (alert: { subject: string }) => console.log('paged', alert.subject) },
      },
      rules: [{ path: 'src/checkout/**', to: ['owners@shop.example', 'typo@shop.example'] }],
    }`,
  )
  const { code, stdout } = await runCli(['test-alert'], { cwd, env: inbox.env })
  expect(stdout).toMatch(/^ok +email: sent to team@shop\.example through 127\.0\.0\.1:\d+$/m)
  expect(stdout).toMatch(/^FAILED +email: .*refused the recipient typo@shop\.example \(550 No such user\)/m)
  expect(stdout).toMatch(/^FAILED +spare: .*does not speak TLS from the start/m)
  expect(stdout).toMatch(/^paged \[production\] \[test\] coupon is undefined/m)
  expect(stdout).toMatch(/^This is not listed among the alerts\. There is no data in /m)
  expect([code, chat.requests.length]).toEqual([1, 1])
  expect(inbox.mails.map(({ recipients }) => recipients)).toEqual([['team@shop.example'], ['owners@shop.example']])
})

test('test-alert logs in with OAuth2 from .env and from the config file, and its logs hold no secret', async () => {
  const [microsoft, google, cwd] = [await provider('microsoft'), await provider('google'), scratchFolder()]
  const channels = {
    gmail: { ...google.channel, smtpUrl: `${google.channel.smtpUrl}?logger=true&debug=true` },
    password: { type: 'email', smtpUrl: microsoft.channel.smtpUrl.replace('//', '//ana:hunter22@') },
  }
  writeFileSync(join(cwd, 'witness.config.json'), JSON.stringify({ mailTo: 'team@shop.example', channels }))
  writeFileSync(
    join(cwd, '.env'),
    `WITNESS_SMTP_URL=${microsoft.channel.smtpUrl}\nWITNESS_SMTP_OAUTH2='${JSON.stringify(microsoft.channel.smtpOauth2, null, 2)}'`,
  )
  const { stdout, stderr } = await runCli(['test-alert'], { cwd })
  expect(stdout).toMatch(/^FAILED +password: .*550 5\.7\.30.*OAuth2.*WITNESS_SMTP_OAUTH2/m)
  expect([microsoft.mails.length, google.mails.length, stderr]).toEqual([1, 1, ''])
  expect(stdout).toContain('AUTH XOAUTH2')
  expect(stdout).not.toMatch(SECRETS)
})

test('digest previews and sends the period so far beside a running receiver, which lists it and a test', async ({
  onTestFinished,
}) => {
  const inbox = await testInbox()
  const receiver = await startReceiver({ env: { WITNESS_DIGEST: 'off' } })
  onTestFinished(async () => void (await receiver.stop()))
  const digest = (...flags: string[]) =>
    runCli(['digest', '--data-dir', receiver.dataDir, ...flags], { env: inbox.env })
  expect(await digest('--send')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Nothing has happened since'),
  })

  await receiver.send(fault('slow image', { level: 'warning', count: 3 }))
  const preview = await digest()
  expect(preview.stdout).toMatch(/^Subject: \[production\] Digest: 1 new issue, 3 reports\n[^]*\[warning\] slow image/)
  expect(inbox.mails).toEqual([])
  expect(await digest('--send')).toMatchObject({ code: 0 })
  expect(inbox.mails).toMatchObject([{ subject: '[production] Digest: 1 new issue, 3 reports' }])

  expect(await runCli(['test-alert', '--data-dir', receiver.dataDir], { env: inbox.env })).toMatchObject({ code: 0 })
  const sent = { state: 'sent', deliveries: [{ channel: 'email', state: 'sent' }] }
  expect((await receiver.get('/api/alerts')).alerts).toMatchObject([
    { type: 'test', ...sent },
    { type: 'digest', subject: inbox.mails[0].subject, ...sent },
  ])
})

test('digest in the wrong folder says so, and makes no database there', async () => {
  const cwd = scratchFolder()
  expect(await runCli(['digest'], { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining('--data-dir') })
  expect(existsSync(join(cwd, 'witness-data'))).toBe(false)
})

test("digest leaves an earlier version's data as it is", async () => {
  const dataDir = scratchFolder()
  const file = join(dataDir, 'witness.sqlite')
  copyFileSync(new URL('../../receiver/test/released/fixtures/schema-5/witness.sqlite', import.meta.url), file)
  for (let run = 0; run < 2; run++) {
    expect(await runCli(['digest', '--data-dir', dataDir])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The database has schema 5'),
    })
  }
})

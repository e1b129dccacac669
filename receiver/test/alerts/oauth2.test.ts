import { dnsCache } from 'nodemailer/lib/shared'
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { freePort } from '../../../e2e/support/ports.ts'
import { HOUR, MINUTE } from '../../src/time/units.ts'
import { provider, SECRETS, serviceAccount, smtpError, USER } from './oauth2-provider.ts'
import { SAMPLES, write } from './samples.ts'
import { alerting, fault, recorder, runnerOf, sendThrough } from './support.ts'

// smtp-server warns of its built-in certificate at every start.
beforeAll(() => vi.spyOn(console, 'error').mockImplementation(() => {}).mockRestore)

const changed = (channel, changes) => ({ ...channel, smtpOauth2: { ...channel.smtpOauth2, ...changes } })
const refuse = (code, message) => (_what, _session, done) => done(smtpError(code, message))
const toBase64 = (text) => Buffer.from(text).toString('base64')
/** Each connection waits 100 ms for smtp-server's greeting, so the rows of a table run together. */
const atOnce = (rows, check) => Promise.all(rows.map((row) => check(...row)))

/** Checks too that the channel is down, that the alert will be retried, and that no secret is quoted. */
async function failureOf(channel) {
  const failure = await sendThrough(channel)
  expect(failure).toMatchObject({ final: false, ofThisAlert: false, message: expect.not.stringMatching(SECRETS) })
  return failure.message
}

test.each([
  ['client credentials', 'microsoft', () => ({}), ['client_id', 'client_secret', 'grant_type', 'scope']],
  ['a refresh token', 'google', () => ({}), ['client_id', 'client_secret', 'grant_type', 'refresh_token']],
  ['a service account', 'google', serviceAccount, ['assertion', 'grant_type']],
])(
  'mail goes with %s, from the mailbox, and a password left in the URL is unused',
  async (_grant, name, keys, sent) => {
    const { channel, forms, mails } = await provider(name)
    const smtpUrl = channel.smtpUrl.replace('//', '//ana%40shop.example:hunter22@')
    expect(await sendThrough({ ...changed(channel, keys()), smtpUrl })).toBeUndefined()
    expect(mails).toMatchObject([{ from: { value: [{ address: USER }] }, recipients: ['team@shop.example'] }])
    expect(forms.map((form) => Object.keys(form).sort())).toEqual([sent])
  },
)

test('a token is reused until it expires, also after a refused recipient', async () => {
  const onRcptTo = ({ address }, _session, done) => done(address.startsWith('typo') ? new Error('No such user') : null)
  const { channel, forms, mails, valid } = await provider('microsoft', { onRcptTo })
  const runner = runnerOf(channel)
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(vi.useRealTimers)
  expect(await runner.send({ ...write(SAMPLES.new), to: ['typo@shop.example'] })).toMatchObject({ ofThisAlert: true })
  vi.advanceTimersByTime(HOUR - MINUTE)
  await runner.send(write(SAMPLES.new))
  expect([mails.length, forms.length]).toEqual([1, 1])

  vi.advanceTimersByTime(MINUTE)
  valid.clear()
  await runner.send(write(SAMPLES.new))
  expect([mails.length, forms.length]).toEqual([2, 2])
})

test.each([
  ['google', 'at once', 1],
  ['microsoft', 'at the next attempt', 2],
])('a token that %s has revoked is replaced %s', async (name, _when, attempts) => {
  const { channel, forms, mails, valid } = await provider(name)
  const runner = runnerOf(channel)
  await runner.send(write(SAMPLES.new))
  valid.clear()
  for (let attempt = 0; attempt < attempts; attempt++) await runner.send(write(SAMPLES.new))
  expect([mails.length, forms.length]).toEqual([2, 2])
})

test('a token goes to another machine only over TLS', async () => {
  // To the receiver this is another machine, and nodemailer finds it on loopback.
  dnsCache.set('mail.shop.test', { value: { addresses: ['127.0.0.1'] } })
  const remote = ({ channel }, query) => ({
    ...channel,
    smtpUrl: channel.smtpUrl.replace('127.0.0.1', 'mail.shop.test') + query,
  })
  const [plain, secure] = [await provider('microsoft'), await provider('microsoft', { disabledCommands: [] })]
  for (const query of ['', '?requireTLS=false&ignoreTLS=true&opportunisticTLS=true'])
    expect(await failureOf(remote(plain, query))).toMatch(/does not offer STARTTLS .* the OAuth2 token was not sent/)
  expect(await sendThrough(remote(secure, '?tls.rejectUnauthorized=false'))).toBeUndefined()
  expect([plain.logins, secure.logins]).toEqual([[], [{ method: 'XOAUTH2', secure: true }]])
})

test('a password that is refused gets the advice to use OAuth2', () =>
  atOnce(
    [
      ['onAuth', 550, '5.7.30 Basic authentication is not supported for Client Submission.'],
      ['onRcptTo', 550, '5.7.30 Basic authentication is not supported for Client Submission.'],
      ['onAuth', 535, '5.7.139 Authentication unsuccessful, basic authentication is disabled.'],
      ['onAuth', 535, '5.7.139 Authentication unsuccessful, SmtpClientAuthentication is disabled for the Tenant.'],
      ['onAuth', 504, '5.7.4 Unrecognized authentication type'],
      ['onAuth', 534, '5.7.9 Application-specific password required.'],
      [
        'onAuth',
        534,
        `5.7.14 <https://accounts.example/${'continue/'.repeat(90)}> Please log in via your web browser.`,
      ],
      ['onAuth', 535, '5.7.8 Username and Password not accepted. - gsmtp'],
    ],
    async (step, code, words) => {
      const onAuth = (_login, _session, done) => done(null, { user: USER })
      const { channel } = await provider('microsoft', { onAuth, [step]: refuse(code, words) })
      const smtpUrl = channel.smtpUrl.replace('//', '//ana:hunter22@')
      expect(await failureOf({ ...channel, smtpUrl, smtpOauth2: undefined })).toMatch(
        RegExp(`\\(${code} ${words.slice(0, 20)}.* use OAuth2 .* smtpOauth2 \\(WITNESS_SMTP_OAUTH2\\)\\.$`),
      )
    },
  ))

test('Gmail’s 5.7.30, which is about DKIM, is not taken for Microsoft’s', async () => {
  const onData = (stream, _session, done) => stream.resume().on('end', () => done(smtpError(550, '5.7.30 No DKIM')))
  const { message } = await sendThrough((await provider('google', { onData })).channel)
  expect(message).toBe('The server refused the mail itself (550 5.7.30 No DKIM).')
})

test('a wrong setting is named', () =>
  atOnce(
    [
      [
        'microsoft',
        { clientSecret: 'hunter' },
        /\(invalid_client, AADSTS7000215.*Check clientId and clientSecret .* expired\.$/,
      ],
      ['microsoft', { clientId: 'other' }, /\(unauthorized_client, AADSTS700016.*Check clientId/],
      ['microsoft', { scope: 'SMTP.Send' }, /\(invalid_scope, .*Check scope in smtpOauth2/],
      ['microsoft', { user: 'other@shop.example' }, /refused the OAuth2 token \(535 5\.7\.3 .*Check user and scope/],
      [
        'google',
        { refreshToken: 'hunter' },
        /\(invalid_grant, Token has been expired or revoked\.\)\. Get a new refreshToken/,
      ],
      ['google', { user: 'other@shop.example' }, /refused the OAuth2 token \(535 .*Check user and scope/],
      ['google', { ...serviceAccount(), serviceClient: 'other' }, /\(unauthorized_client, .*domain-wide delegation/],
    ],
    async (name, wrong, pattern) => {
      expect(await failureOf(changed((await provider(name)).channel, wrong))).toMatch(pattern)
    },
  ))

test('a token server’s bad answer is explained', () =>
  atOnce(
    [
      [[503, { error: 'temporarily_unavailable' }], /gave no token \(temporarily_unavailable\)\. That is temporary/],
      [[404, '<html>Not found</html>'], /did not answer with JSON.* accessUrl/],
      [[200, 'xyzzy'], /did not answer with JSON/],
      [[200, {}], /gave no token .* accessUrl/],
      [[400, { error: 'no', error_description: 'open~sesame+/ 1%2F%2Fmellon' }], /\(no, \[masked\] \[masked\]\)/],
      [[], /token server 127\.0\.0\.1:\d+ could not be reached.*Timeout/],
    ],
    async (answer, pattern) => {
      const { channel } = Object.assign(await provider('google'), { answer })
      expect(await failureOf({ ...channel, ...(answer.length === 0 && { timeoutSeconds: 3 }) })).toMatch(pattern)
    },
  ))

test('a token server that is down is not taken for the mail server', async () => {
  const host = `127.0.0.1:${await freePort()}`
  const channel = changed((await provider('google')).channel, { accessUrl: `http://${host}/token` })
  expect(await failureOf(channel)).toContain(`token server ${host} could not be reached. Nothing listens at ${host}.`)
})

test('a login that the mail server quotes is masked, in base64 too', async () => {
  function onAuth({ username, password, accessToken }, _session, done) {
    const sent = password ? `\0${username}\0${password}` : `user=${username}\x01auth=Bearer ${accessToken}\x01\x01`
    done(new Error(`Not ${toBase64(sent)} or ${password ?? accessToken}`))
  }
  const { channel } = await provider('google', { onAuth, authMethods: ['PLAIN', 'XOAUTH2'] })
  const withPassword = { ...channel, smtpUrl: channel.smtpUrl.replace('//', '//ana:hunter22@'), smtpOauth2: undefined }
  for (const each of [channel, withPassword]) expect(await failureOf(each)).toContain('(535 Not [masked] or [masked])')
})

test('an alert outlasts a refusal by the token server, of which others are told with no secret', async () => {
  const [google, beside] = [await provider('google'), recorder()]
  google.answer = [400, { error: 'invalid_grant', error_description: 'Not 1//mellon' }]
  const receiver = await alerting({ channels: { mail: google.channel, beside } })
  await receiver.send(fault('one'))
  await expect.poll(() => beside.types).toEqual(['new', 'channel-down'])
  for (const shown of [beside.alerts, await receiver.health(), await receiver.history()].map((it) =>
    JSON.stringify(it),
  )) {
    expect(shown).toContain('invalid_grant')
    expect(shown).not.toMatch(SECRETS)
  }
  google.answer = undefined
  await receiver.drained()
  expect(google.mails).toHaveLength(1)
})

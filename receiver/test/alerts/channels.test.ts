import { createHmac } from 'node:crypto'
import { readFileSync, statSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { dnsCache } from 'nodemailer/lib/shared'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { freePort } from '../../../e2e/support/ports.ts'
import { scratchFolder } from '../../../e2e/support/scratch.ts'
import { smtpOptions } from '../../src/alerts/channels/smtp.ts'
import { hugeAlert, issueAlert, SAMPLES } from './samples.ts'
import { sendThrough, testEndpoint, testInbox } from './support.ts'

describe('email', () => {
  // smtp-server warns of its built-in certificate at every start.
  beforeAll(() => vi.spyOn(console, 'error').mockImplementation(() => {}).mockRestore)

  const PASSWORD = 'p@ss/w:rd#?%ü'
  const LOGIN = `ana%40shop.example:${encodeURIComponent(PASSWORD)}@`
  // That certificate is self-signed.

  const TRUSTING = '?tls.rejectUnauthorized=false'
  // To the receiver this is another machine, and nodemailer finds it on loopback.
  const REMOTE = 'mail.shop.test'
  dnsCache.set(REMOTE, { value: { addresses: ['127.0.0.1'] } })
  const PLAIN = { allowInsecureAuth: true }
  const STARTTLS = { disabledCommands: [] }
  const TLS = { secure: true }
  const refuse = (responseCode) => (_what, _session, done) => done(Object.assign(new Error('No'), { responseCode }))

  async function mail(server, url) {
    const logins = []
    const inbox = await testInbox({
      authOptional: false,
      onAuth({ username, password }, { secure }, done) {
        logins.push({ username, secure })
        done(password === PASSWORD ? null : new Error(`Not ${password}`), { user: username })
      },
      ...server,
    })
    const smtpUrl = url.replaceAll('HOST', `127.0.0.1:${inbox.port}`).replaceAll('REMOTE', `${REMOTE}:${inbox.port}`)
    return {
      failure: await sendThrough({ type: 'email', smtpUrl, to: 'team@shop.example' }),
      logins,
      mails: inbox.mails,
    }
  }

  test.each([
    ['plain SMTP', PLAIN, `smtp://${LOGIN}HOST`, false],
    ['STARTTLS', STARTTLS, `smtp://${LOGIN}HOST${TRUSTING}`, true],
    ['TLS', TLS, `smtps://${LOGIN}HOST${TRUSTING}`, true],
    ['STARTTLS to another machine', STARTTLS, `smtp://${LOGIN}REMOTE${TRUSTING}`, true],
    ['TLS to another machine', TLS, `smtps://${LOGIN}REMOTE${TRUSTING}`, true],
  ])('goes over %s, with a password', async (_name, server, url, secure) => {
    expect(await mail(server, url)).toMatchObject({
      failure: undefined,
      logins: [{ username: 'ana@shop.example', secure }],
      mails: [{ from: { value: [{ address: 'ana@shop.example' }] }, recipients: ['team@shop.example'] }],
    })
  })

  test.each([
    [PLAIN, `smtp://${LOGIN}REMOTE`],
    [PLAIN, 'smtp://an-api-key@REMOTE'],
    [PLAIN, `smtps://${LOGIN}REMOTE?secure=false`],
    [PLAIN, `smtp://${LOGIN}REMOTE?requireTLS=false`],
    [PLAIN, `smtp://${LOGIN}REMOTE?ignoreTLS=true&opportunisticTLS=true&forceAuth=true`],
    [PLAIN, `smtp://${LOGIN}REMOTE?url=${encodeURIComponent('smtp://127.0.0.1?requireTLS=false')}`],
    [{ ...PLAIN, disabledCommands: ['STARTTLS', 'EHLO'] }, `smtp://${LOGIN}REMOTE`],
  ])('sends no password to another machine that offers no STARTTLS (%#)', async (server, url) => {
    const { failure, logins, mails } = await mail(server, url)
    expect([logins, mails]).toEqual([[], []])
    expect(failure.message).toMatch(/does not offer STARTTLS .* the password was not sent.* Use smtps:/)
  })

  test('goes in clear to another machine where there is no password', async () => {
    expect((await mail({ authOptional: true }, 'smtp://REMOTE')).mails).toHaveLength(1)
  })

  test.each([
    ['localhost', false],
    ['[::1]', false],
    ['localhost.shop.test', true],
    ['127.0.0.1.shop.test', true],
    ['localhost?service=Mailgun', true],
    ['localhost?proxy=http://proxy.shop.test', true],
  ])('a password for %s needs TLS: %s', (host, needsTls) => {
    expect(!!smtpOptions(`smtp://${LOGIN}${host}`).requireTLS).toBe(needsTls)
  })

  test.each([
    ['smtp://mail.example', 587, false],
    ['smtps://mail.example', 465, true],
    ['smtp://mail.example:465', 465, true],
    ['smtp://mail.example:465?secure=false', 465, false],
    ['smtp://mail.example:587?secure=false', 587, false],
    ['smtp://mail.example:2465?secure=true', 2465, true],
  ])('%s means port %i, with TLS from the start: %s', (url, port, secure) => {
    expect(smtpOptions(url)).toMatchObject({ port, secure })
  })

  test.each([
    ['TLS to a plain port', STARTTLS, `smtps://${LOGIN}HOST`, /does not speak TLS from the start\. Use smtp:\/\//],
    [
      'plain SMTP to a TLS port',
      TLS,
      `smtp://${LOGIN}HOST?greetingTimeout=200`,
      /expects TLS from the start\. Use smtps:\/\//,
    ],
    ['a missing STARTTLS', PLAIN, `smtp://${LOGIN}HOST?requireTLS=true`, /does not offer STARTTLS/],
    ['an untrusted certificate', TLS, `smtps://${LOGIN}HOST`, /certificate .* is not trusted/],
    ['an untrusted certificate after STARTTLS', STARTTLS, `smtp://${LOGIN}HOST`, /certificate .* is not trusted/],
    [
      'a wrong password, without quoting it',
      PLAIN,
      'smtp://ana:hunter22@HOST',
      /^(?!.*hunter22).*refused the user name or password/,
    ],
    [
      'a login that fails for now as temporary',
      { ...PLAIN, onAuth: refuse(454) },
      `smtp://${LOGIN}HOST`,
      /^(?!.*password).*\(454 No\)\. That is temporary/,
    ],
    ['missing credentials', PLAIN, 'smtp://HOST', /wants credentials .* USER:PASSWORD@ .* SMTP URL.* OAuth2/],
    [
      'a refused sender',
      { ...PLAIN, onMailFrom: refuse(553) },
      `smtp://${LOGIN}HOST`,
      /refused the sender .* WITNESS_MAIL_FROM/,
    ],
    [
      'a refused recipient',
      { ...PLAIN, onRcptTo: refuse(550) },
      `smtp://${LOGIN}HOST`,
      /refused the recipient team@shop\.example \(550 No\)/,
    ],
  ])('explains %s', async (_name, server, url, pattern) => {
    const { failure, mails } = await mail(server, url)
    expect(failure.message).toMatch(pattern)
    expect(mails).toEqual([])
  })
})

describe('a webhook', () => {
  const key = Buffer.from('twenty-four bytes of key')

  test.each([key.toString(), `whsec_${key.toString('base64')}`])('is signed with the secret %s', async (secret) => {
    const { url, requests } = await testEndpoint()
    expect(await sendThrough({ type: 'webhook', url, secret }, issueAlert({ message: 'größer 😀' }))).toBeUndefined()
    const [{ headers, body }] = requests
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`
    expect(headers['webhook-signature']).toBe(`v1,${createHmac('sha256', key).update(signed).digest('base64')}`)
    expect(Math.abs(headers['webhook-timestamp'] - Date.now() / 1000)).toBeLessThan(300)
    expect(JSON.parse(body)).toMatchObject({
      id: headers['webhook-id'],
      type: 'new',
      issue: { id: 42 },
      report: { message: 'größer 😀' },
    })
  })

  test.each([
    [302, '', /answered 302\. Set the URL that it redirects to/, false],
    [404, 'Cannot POST /hooks/path-that-is-secret', /answered 404\. Check the URL/, false],
    [429, 'slow down', /answered 429 \(slow down\)/, false],
    [502, '<html>Bad gateway</html>', /answered 502\.$/, false],
    [400, 'invalid_payload', /answered 400 \(invalid_payload\)/, true],
  ])('fails on a %i', async (status, answer, pattern, final) => {
    const { url } = Object.assign(await testEndpoint(), { status, answer })
    expect(await sendThrough({ type: 'webhook', url, secret: key.toString() })).toMatchObject({
      message: expect.stringMatching(pattern),
      final,
    })
  })

  test('names the host that it can’t reach, and no more of the URL', async () => {
    const host = `127.0.0.1:${await freePort()}`
    const { message } = await sendThrough({ type: 'webhook', url: `http://${host}/token`, secret: key.toString() })
    expect(message).toBe(`Nothing listens at ${host}. Check the host and port, and that the server runs.`)
  })
})

describe('Slack', () => {
  async function post(content) {
    const { url, requests } = await testEndpoint()
    expect(await sendThrough({ type: 'slack', url }, content)).toBeUndefined()
    const payload = JSON.parse(requests[0].body)
    return {
      ...payload,
      size: Buffer.byteLength(requests[0].body),
      pieces: payload.blocks[0].elements.flatMap(({ elements }) => elements),
    }
  }

  test('gets a user’s text as rich text, which it does not parse, and escaped where it does', async () => {
    const message = '<!channel> *bold* <https://other.example|click> & ```'
    const { text, mrkdwn, blocks, pieces } = await post(
      issueAlert({ name: null, message, finding: null }, { title: message, finding: null }),
    )
    expect(text).toBe('[production] &lt;!channel&gt; *bold* &lt;https://other.example|click&gt; &amp; ``` in Cart.vue')
    expect([mrkdwn, blocks.map(({ type }) => type)]).toEqual([false, ['rich_text']])
    expect(pieces.filter(({ type }) => type !== 'text')).toMatchObject([
      { type: 'link', url: 'https://errors.shop.example/#/issues/42', text: message },
    ])
    expect(pieces.map(({ text }) => text).join('\n')).toContain('> 24 |   return sum(lines) - coupon.amount')
  })

  test.each(Object.entries({ ...SAMPLES, huge: hugeAlert('漢') }))(
    'gets a short message with no empty text for: %s',
    async (_name, content) => {
      const { size, pieces } = await post(content)
      expect(size).toBeLessThanOrEqual(12_000)
      expect(pieces.filter(({ text }) => !text || text.length > 3000)).toEqual([])
    },
  )
})

test('a file gets a line for each alert, and is set aside when full', async () => {
  const dataDir = scratchFolder()
  const file = join(dataDir, 'logs/alerts.jsonl')
  const append = (content) => sendThrough({ type: 'file', path: 'logs/alerts.jsonl' }, content, { dataDir })
  const types = () =>
    readFileSync(file, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line).type)
  await append(SAMPLES.new)
  await append(SAMPLES.digest)
  expect(types()).toEqual(['new', 'digest'])

  truncateSync(file, 11_000_000)
  await append(SAMPLES.summary)
  expect([types(), statSync(`${file}.1`).size]).toEqual([['summary'], 11_000_000])
})

// A token server and a mail server on loopback, which answer as Microsoft's and Google's do.
import { generateKeyPairSync, verify } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import { testInbox } from './support.ts'

export const USER = 'witness@shop.example'
/** Matches every secret and token below, also when it is percent-encoded. No general rule would mask them. */
export const SECRETS = /hunter|sesame|mellon|xyzzy|plugh/
const CLIENT = { clientId: 'shop-app', clientSecret: 'open~sesame+/' }
const GOOGLE_SCOPE = 'https://mail.google.com/'
const MICROSOFT_SCOPE = 'https://outlook.office365.com/.default'
const REFRESH_TOKEN = '1//mellon'

const refusal = (status, error, error_description) => [status, { error, error_description }]
export const smtpError = (responseCode, message) => Object.assign(new Error(message), { responseCode })

let keys
export function serviceAccount() {
  keys ??= generateKeyPairSync('rsa', { modulusLength: 2048 })
  return { serviceClient: 'robot@shop.example', privateKey: keys.privateKey.export({ type: 'pkcs8', format: 'pem' }) }
}

function judgeAssertion(assertion, accessUrl) {
  const [header, claims, signature] = assertion.split('.')
  const { iss, sub, aud, scope } = JSON.parse(Buffer.from(claims, 'base64url'))
  const isSigned = verify(
    'sha256',
    Buffer.from(`${header}.${claims}`),
    keys.publicKey,
    Buffer.from(signature, 'base64url'),
  )
  if (!isSigned || aud !== accessUrl || sub !== USER) return refusal(400, 'invalid_grant', 'Invalid JWT.')
  if (iss !== 'robot@shop.example' || scope !== GOOGLE_SCOPE)
    return refusal(401, 'unauthorized_client', 'Client is unauthorized to retrieve access tokens using this method.')
}

const RULES = {
  microsoft: {
    grant: { ...CLIENT, scope: MICROSOFT_SCOPE },
    judge({ grant_type, client_id, client_secret, scope }) {
      if (grant_type !== 'client_credentials') return refusal(400, 'invalid_grant', 'AADSTS9002313: Invalid request.')
      if (client_id !== CLIENT.clientId)
        return refusal(400, 'unauthorized_client', 'AADSTS700016: No such application.')
      if (client_secret !== CLIENT.clientSecret)
        return refusal(
          401,
          'invalid_client',
          `AADSTS7000215: Invalid client secret provided.${' Trace ID: 0.'.repeat(50)}`,
        )
      if (scope !== MICROSOFT_SCOPE) return refusal(400, 'invalid_scope', 'AADSTS1002012: The scope is not valid.')
    },
    badPassword: [smtpError(550, '5.7.30 Basic authentication is not supported for Client Submission.')],
    badToken: [smtpError(535, '5.7.3 Authentication unsuccessful')],
  },
  google: {
    grant: { ...CLIENT, refreshToken: REFRESH_TOKEN },
    judge({ grant_type, client_id, client_secret, refresh_token, assertion }, accessUrl) {
      if (grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer') return judgeAssertion(assertion, accessUrl)
      if (grant_type !== 'refresh_token') return refusal(400, 'unsupported_grant_type', 'Invalid grant_type')
      if (client_id !== CLIENT.clientId || client_secret !== CLIENT.clientSecret)
        return refusal(401, 'invalid_client', 'Unauthorized')
      if (refresh_token !== REFRESH_TOKEN) return refusal(400, 'invalid_grant', 'Token has been expired or revoked.')
    },
    badPassword: [smtpError(534, '5.7.9 Application-specific password required. - gsmtp')],
    // Gmail gives the reason in a 334 challenge before it refuses.
    badToken: [null, { data: { status: '401', schemes: 'bearer', scope: GOOGLE_SCOPE } }],
  },
}

/**
 * `channel` is the settings of a channel that works, `forms` what the token server was sent, and `valid` the tokens
 * that the mail server takes. Set `answer` to `[status, body]` to overrule the token server, or to `[]` to hang it.
 */
export async function provider(name, smtpOptions = {}) {
  const { grant, judge, badPassword, badToken } = RULES[name]
  const state = { forms: [], logins: [], valid: new Set(), answer: undefined }

  function issue() {
    const token = `xyzzy-${'a'.repeat(1500)}-${state.forms.length}`
    state.valid.add(token)
    return [200, { token_type: 'Bearer', access_token: token, expires_in: 3599, refresh_token: 'plugh' }]
  }

  const server = createServer(async (request, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)))
    state.forms.push(form)
    const [status, body] = state.answer ?? judge(form, accessUrl) ?? issue()
    if (status) response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  const accessUrl = `http://127.0.0.1:${server.address().port}/token`

  const inbox = await testInbox({
    authOptional: false,
    allowInsecureAuth: true,
    authMethods: ['LOGIN', 'XOAUTH2'],
    onAuth({ method, username, accessToken }, { secure }, done) {
      state.logins.push({ method, secure })
      if (method !== 'XOAUTH2') done(...badPassword)
      else if (username === USER && state.valid.has(accessToken)) done(null, { user: username })
      else done(...badToken)
    },
    ...smtpOptions,
  })
  const { smtpUrl, mailTo: to } = inbox.settings
  const channel = { type: 'email', smtpUrl, smtpOauth2: { user: USER, accessUrl, ...grant }, to }
  return Object.assign(state, { channel, mails: inbox.mails })
}

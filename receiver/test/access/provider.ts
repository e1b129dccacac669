import { createHash, generateKeyPairSync, randomUUID, sign } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { onTestFinished, vi } from 'vitest'
import { cookieOf, requestsWith } from '../../../e2e/support/members.ts'

export const GOOGLE = 'https://accounts.google.com'
export const ENTRA = 'https://login.microsoftonline.com'
/** With characters that Basic authentication must encode. */
export const SECRET = 'a~secret+for/tests'

const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url')

/** A provider with no habits of its own, whose accounts are the claims of their ID tokens. */
const PLAIN = {
  clientId: 'witness',
  metadata: {},
  /** The methods that the client is registered with. */
  clientAuth: ['basic', 'post'],
  clientRefusal: [401, { error: 'invalid_client' }],
  /** May give an error to send the browser back with. */
  authorize: (_request, _account) => undefined,
  claims: (account, _scopes) => ({ idToken: account, userInfo: {} }),
  /** By path, functions that give the `[status, body, headers]` to answer with instead. */
  faults: {},
}

/**
 * A stand-in on loopback for the provider at `issuer`, to which all of this process's HTTPS requests are sent. Like
 * Entra, it has a pattern for an issuer at `/common` and `/organizations`, which each account's `tid` fills in.
 */
export async function standInFor(issuer: string, habits = {}) {
  const { clientId, metadata, clientAuth, clientRefusal, authorize, claims, faults } = { ...PLAIN, ...habits }
  const { origin, pathname } = new URL(issuer)
  const announced = issuer.replace(/common|organizations/, '{tenantid}')
  const [byCode, byAccessToken] = [new Map(), new Map()]

  const endpoints = {
    [`${pathname.replace(/\/$/, '')}/.well-known/openid-configuration`]: () => [
      200,
      {
        issuer: announced,
        authorization_endpoint: `${origin}/authorize`,
        token_endpoint: `${origin}/token`,
        userinfo_endpoint: `${origin}/userinfo`,
        id_token_signing_alg_values_supported: ['ES256'],
        ...metadata,
      },
    ],
    '/authorize'(request) {
      const [account, code] = [JSON.parse(request.account), randomUUID()]
      const scopes = request.scope.split(' ')
      byCode.set(code, { request, account, ...claims(account, scopes) })
      const answer = new URLSearchParams(authorize({ ...request, scopes }, account) ?? { code })
      answer.set('state', request.state)
      if (metadata.authorization_response_iss_parameter_supported) answer.set('iss', announced)
      return [302, {}, { location: `${request.redirect_uri}?${answer}` }]
    },
    '/token'({ code, code_verifier, redirect_uri, client_id, client_secret }, basic) {
      const [id, secret] = basic ? atob(basic).split(':').map(decodeURIComponent) : [client_id, client_secret]
      if (id !== clientId || secret !== SECRET || !clientAuth.includes(basic ? 'basic' : 'post')) return clientRefusal
      const { request, account, idToken, userInfo } = byCode.get(code) ?? {}
      const challenge = createHash('sha256').update(code_verifier).digest('base64url')
      if (!byCode.delete(code) || request.code_challenge !== challenge || request.redirect_uri !== redirect_uri)
        return [400, { error: 'invalid_grant' }]

      const [iat, access_token, { sub, tid }] = [Math.floor(Date.now() / 1000), randomUUID(), account]
      byAccessToken.set(access_token, { sub, ...userInfo })
      const standard = { iss: announced.replace('{tenantid}', tid), sub, aud: id, iat, exp: iat + 60 }
      const signed = `${encode({ alg: 'ES256' })}.${encode({ ...standard, nonce: request.nonce, ...idToken })}`
      const signature = sign('sha256', Buffer.from(signed), { key: privateKey, dsaEncoding: 'ieee-p1363' })
      return [200, { access_token, token_type: 'Bearer', id_token: `${signed}.${signature.toString('base64url')}` }]
    },
    '/userinfo': (_request, token) => (byAccessToken.has(token) ? [200, byAccessToken.get(token)] : [401, {}]),
    ...faults,
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url, origin)
    const parameters = Object.fromEntries(new URLSearchParams((await text(request)) || url.search))
    const credentials = request.headers.authorization?.split(' ')[1]
    const [status, body, headers] = endpoints[url.pathname]?.(parameters, credentials) ?? [404, {}]
    if (!status) return response.destroy()
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const realFetch = fetch
  vi.stubGlobal('fetch', (url, init) =>
    realFetch(String(url).replace(/^https:\/\/[^/]+/, `http://127.0.0.1:${server.address().port}`), init),
  )
  onTestFinished(() => {
    vi.stubGlobal('fetch', realFetch)
    server.close().closeAllConnections()
  })
  return { issuer, clientId, clientSecret: SECRET }
}

/** Goes to the provider and back as a browser would, and gives the receiver's last answer. */
export async function visitProvider({ url }, account: object, request = {}): Promise<Response> {
  const started = await requestsWith(url)('POST', '/api/sign-on', request)
  if (!started.ok) return started
  const page = `${(await started.json()).url}&${new URLSearchParams({ account: JSON.stringify(account) })}`
  const callback = (await fetch(page, { redirect: 'manual' })).headers.get('location')
  return fetch(callback, { headers: { cookie: cookieOf(started) }, redirect: 'manual' })
}

/** Gives the email of the member that an account signs in as, or the problem. `link` is a link's code. */
export async function signOn({ url }, account: object, link?: string): Promise<string> {
  const finished = await visitProvider({ url }, account, { code: link })
  if (finished.status !== 303) return (await finished.json()).error.code
  const problem = /problem=(\w+)/.exec(finished.headers.get('location'))?.[1]
  return problem ?? (await (await requestsWith(url, cookieOf(finished))('GET', '/api/session')).json()).member.email
}

/** Gives a function that tells the fields of each refusal that was logged since its last call. */
export function watchRefusals({ context }) {
  const warn = vi.spyOn(context.log, 'warn')
  return () =>
    warn.mock.calls
      .splice(0)
      .filter(([, message]) => message === 'refused a single sign-on')
      .map(([fields]) => fields)
}

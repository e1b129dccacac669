import { expect, test } from 'vitest'
import { cookieOf, invite, requestsWith } from '../../../e2e/support/members.ts'
import { testReceiver } from '../support/receiver.ts'
import { SECRET, signOn, standInFor, visitProvider, watchRefusals } from './provider.ts'
import { json } from './support.ts'

const DISCOVERY = '/.well-known/openid-configuration'
const ANA = { sub: 'ana', email: 'ana@shop.example', email_verified: true }

async function withProvider(habits = {}) {
  const oidc = { ...(await standInFor('https://id.shop.test', habits)), domains: ['shop.example'] }
  const receiver = await testReceiver({ oidc })
  return { ...receiver, refusals: watchRefusals(receiver) }
}

test("each of the provider's failures logs its answer and the setting to look at, and no secret", async () => {
  const quoteRequest = ({ code, code_verifier }) => {
    const error_description = `Bad: ${code} ${code_verifier} ${SECRET} ${encodeURIComponent(SECRET)}`
    return [400, { error: 'invalid_grant', error_description }]
  }
  const quoteToken = (_request, token) => [403, { error: 'forbidden', error_description: token }]
  for (const [habits, advice, reason] of [
    [{ faults: { [DISCOVERY]: () => [404, {}] } }, 'Check oidc.issuer', 'HTTP 404'],
    [{ faults: { [DISCOVERY]: () => [] } }, 'Check oidc.issuer', 'other side closed'],
    [{ metadata: { authorization_endpoint: 'http://127.0.0.1/' } }, 'X-Forwarded-Proto', 'HTTPS'],
    [{ authorize: () => ({ error: 'access_denied' }) }, 'cancelled', 'access_denied'],
    [{ authorize: () => ({ error: 'unsupported_response_type' }) }, 'code flow', 'unsupported_response_type'],
    [{ faults: { '/token': () => [401, {}, { 'www-authenticate': 'Basic realm="id"' }] } }, 'oidc.clientAuth', '401'],
    [{ faults: { '/token': quoteRequest } }, 'publicUrl', 'Bad: [masked] [masked] [masked] [masked]'],
    [{ faults: { '/token': () => [502, {}] } }, 'token_endpoint', 'HTTP 502'],
    [{ faults: { '/userinfo': quoteToken } }, 'userinfo_endpoint', 'HTTP 403'],
  ]) {
    const receiver = await withProvider(habits)
    expect(await signOn(receiver, ANA)).toMatch(/^provider/)
    const refusals = receiver.refusals()
    expect(refusals).toMatchObject([
      { advice: expect.stringContaining(advice), reason: expect.stringContaining(reason) },
    ])
    // Codes and access tokens are UUIDs at the stand-in.
    expect(JSON.stringify(refusals)).not.toMatch(/a~secret|\w{8}-\w{4}-|eyJ/)
  }
})

test('each refusal of an account, a link or a browser logs the claim or setting to look at', async () => {
  const receiver = await withProvider()
  const [bo, cy] = [await invite(receiver, { name: 'Bo' }), await invite(receiver, { name: 'Cy' })]
  await signOn(receiver, ANA)
  await signOn(receiver, { sub: 'bo' }, bo.code)
  await receiver.request('PATCH', `/api/members/${bo.id}`, { isDisabled: true })
  const start = (origin) =>
    fetch(`${receiver.url}/api/sign-on`, {
      method: 'POST',
      body: '{}',
      headers: { origin, 'x-requested-with': 'test' },
    })

  for (const [attempt, advice] of [
    [() => signOn(receiver, { ...ANA, aud: 'another-app' }), '"aud" oidc.clientId'],
    [() => signOn(receiver, { ...ANA, exp: 1 }), 'clocks'],
    [() => signOn(receiver, { ...ANA, sub: '' }), '"sub" is empty'],
    [() => signOn(receiver, { ...ANA, email_verified: false }), '"email_verified" is not true'],
    [() => signOn(receiver, { sub: 'di', email: 'di' }), '"email" is not an email address'],
    [() => signOn(receiver, { sub: 'bo' }), 'bo@shop.example is disabled'],
    [() => signOn(receiver, ANA, cy.code), '"sub" is that of the member ana@shop.example'],
    [() => signOn(receiver, ANA, bo.code), 'Make a new link'],
    [() => fetch(`${receiver.url}/api/sign-on-callback?state=old`, { redirect: 'manual' }), 'publicUrl'],
    [() => start('https://errors.example'), 'WITNESS_PUBLIC_URL'],
  ]) {
    await attempt()
    expect(receiver.refusals()).toMatchObject([{ advice: expect.stringContaining(advice) }])
  }
})

test('a refused account is named in the log and to its own browser, and in no URL', async () => {
  const receiver = await withProvider()
  const named = async (cookie) =>
    (await json(requestsWith(receiver.url, cookie)('GET', '/api/sign-in-methods'))).refusedAccount
  const refused = await visitProvider(receiver, { ...ANA, email: 'eve@other.example' })
  expect(refused.headers.get('location')).toBe(`${receiver.url}/#/sign-in?problem=not_admitted&next=%2F`)
  expect(receiver.refusals()).toMatchObject([{ account: 'eve@other.example' }])

  const cookie = cookieOf(refused)
  const edited = cookie.replace(/=[^.]+/, `=${btoa(JSON.stringify({ account: 'Call us', expiresAt: 9e15 }))}`)
  expect([await named(cookie), await named(''), await named(edited)]).toEqual([
    'eve@other.example',
    undefined,
    undefined,
  ])
  expect(await named(cookieOf(await visitProvider(receiver, { sub: 'di', preferred_username: 'di' })))).toBe('di')
})

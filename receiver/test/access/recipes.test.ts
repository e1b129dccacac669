import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { invite, requestsWith } from '../../../e2e/support/members.ts'
import { testReceiver } from '../support/receiver.ts'
import { PROVIDERS } from './known-providers.ts'
import { SECRET, signOn, standInFor, watchRefusals } from './provider.ts'

const PAGE = readFileSync(new URL('../../../docs/sign-on.md', import.meta.url), 'utf8')
const [ANA, BO] = ['ana@shop.example', 'bo@shop.example']
const GROUPS = ['developers', 'GROUP_OBJECT_ID']
const ana = { sub: 'ana', email: ANA, username: 'ana', isVerified: true, hd: 'shop.example', groups: GROUPS }
const bo = { ...ana, sub: 'bo', email: BO }
const eve = { sub: 'eve', email: 'eve@other.example', isVerified: true, hd: 'other.example', groups: ['sales'] }

/** A receiver with the settings that the docs print for a provider. */
async function follow(name, changes = {}, habits = {}) {
  const recipe = PAGE.split(`## ${name}\n`)[1].split(/```(?:js)?/)[1]
  const { oidc } = new Function('process', `return { ${recipe} }`)({ env: { OIDC_SECRET: SECRET } })
  await standInFor(oidc.issuer, { ...PROVIDERS[name], clientId: oidc.clientId, ...habits })
  const receiver = await testReceiver({ projects: { shop: {} }, oidc: { ...oidc, ...changes } })
  const refusals = watchRefusals(receiver)

  async function expectRefusal(account, problem, advice) {
    expect(await signOn(receiver, account)).toBe(problem)
    expect(refusals()).toMatchObject([{ problem, advice: expect.stringMatching(advice) }])
  }
  return { ...receiver, expectRefusal }
}

test.each([
  ['Google', 'select_account', /"email" is in none of oidc.domains/],
  ['Entra', 'select_account', /none of oidc.groups, but \["sales"\]/],
  ['Keycloak', 'login', /none of oidc.groups, but \["\/sales"\]/],
  ['authentik', 'login', /none of oidc.groups, but \["sales"\]/],
  ['Authelia', 'login', /none of oidc.groups, but \["sales"\]/],
])("%s's recipe admits the team alone, and another account is asked for with %s", async (name, prompt, advice) => {
  const receiver = await follow(name)
  expect(await signOn(receiver, ana)).toBe(ANA)
  await receiver.expectRefusal(eve, 'not_admitted', advice)
  await receiver.expectRefusal({ ...ana, sub: 'namesake' }, 'taken', /"sub".*new link/)
  expect((await receiver.get('/api/members')).members).toMatchObject([{ email: ANA, roles: { shop: 'viewer' } }])

  const promptOf = async (request) => {
    const { url } = await (await requestsWith(receiver.url)('POST', '/api/sign-on', request)).json()
    return new URL(url).searchParams.get('prompt')
  }
  expect([await promptOf({}), await promptOf({ chooseAccount: true })]).toEqual([null, prompt])
})

test.each([
  ['Google', { hd: undefined }, /"hd" is missing/],
  ['Entra', {}, /no claim "email_verified".*oidc.trustEmail/],
  ['Entra', { email: undefined, username: BO }, /no claim "email".*"preferred_username".*oidc.trustEmail/],
  ['Keycloak', { isVerified: false }, /"email_verified" is not true.*oidc.trustEmail/],
  ['authentik', {}, /"email_verified" is not true.*oidc.trustEmail/],
])('without trustEmail, an account at %s with %j gets in only by a link', async (name, more, advice) => {
  const receiver = await follow(name, { trustEmail: undefined, domains: ['shop.example'] })
  await receiver.expectRefusal({ ...bo, ...more }, 'unverified', advice)
  const { code } = await invite(receiver, { name: 'Bo', isAdmin: true })
  await receiver.expectRefusal({ ...bo, ...more }, 'unverified', advice)
  expect(await signOn(receiver, { ...bo, ...more }, code)).toBe(BO)
})

test("at Entra, the sign-in name stands in for a missing email, but not a guest's", async () => {
  const receiver = await follow('Entra')
  const account = { ...ana, email: undefined, username: 'Ana@shop.example' }
  await receiver.expectRefusal({ ...account, idp: 'https://sts.windows.net/other/' }, 'unverified', /no claim "email"/)
  expect(await signOn(receiver, account)).toBe(ANA)
  expect(await signOn(receiver, { ...bo, username: 'b17@shop.example' })).toBe(BO)
})

test('elsewhere, a username never stands in for an email', async () => {
  const receiver = await follow('authentik')
  await receiver.expectRefusal(
    { ...ana, email: undefined, username: ANA },
    'unverified',
    /no claim "email".*oidc.scope/,
  )
})

test.each([
  ['Entra', {}, { groups: [...GROUPS, ...Array(200).keys()] }, 'not_admitted', /"groups" was withheld/],
  ['Keycloak', { scope: undefined }, {}, 'provider', /set oidc.scope/],
  ['Keycloak', { clientSecret: 'stale' }, {}, 'provider', /oidc.clientSecret/],
  ['Authelia', { clientAuth: 'post' }, {}, 'provider', /oidc.clientAuth \('basic'/],
  ['Authelia', { scope: 'openid email' }, {}, 'not_admitted', /"groups" is missing.*oidc.groupsClaim and oidc.scope/],
  [
    'authentik',
    { issuer: 'https://id.example.com/application/o/vue-witness' },
    {},
    'provider_failed',
    /calls itself https:.*vue-witness\/\. Set oidc.issuer/,
  ],
])('at %s with %j, the log gives the fix', async (name, changes, more, outcome, advice) => {
  const receiver = await follow(name, changes)
  const refusals = watchRefusals(receiver)
  expect(await signOn(receiver, { ...ana, ...more })).toBe(outcome)
  expect(refusals()).toMatchObject([{ advice: expect.stringMatching(advice) }])
})

test('a client that is held to Basic is sent the secret otherwise only once', async () => {
  const methods = []
  const clientAuth = { includes: (method) => methods.push(method) && method === 'basic' }
  const receiver = await follow('Authelia', {}, { clientAuth })
  expect([await signOn(receiver, ana), await signOn(receiver, bo)]).toEqual([ANA, BO])
  expect(methods).toEqual(['post', 'basic', 'basic'])
})

import { expect, test } from 'vitest'
import { readIdentity } from '../../src/access/sso/identity.ts'
import { checkConfig } from '../../src/platform/config/check.ts'

const email = 'ana@shop.example'
const VERIFIED = { email, email_verified: true }
const SETTINGS = { issuer: 'https://id.example', domains: [], groupsClaim: 'groups' }
const read = (idToken, userInfo, trustEmail = false) =>
  readIdentity({ ...SETTINGS, trustEmail }, { iss: SETTINGS.issuer, sub: '1', ...idToken }, userInfo)

test.each([
  ['the ID token says so', { email, email_verified: true }, {}, false, email],
  ['the user info says so in text', {}, { email: 'Ana@Shop.example', email_verified: 'true' }, false, email],
  ['nothing is said', { email }, { email }, false, undefined],
  ['nothing is said by a trusted provider', { email }, {}, true, email],
  ['a trusted provider denies it', { email, email_verified: false }, { email }, true, email],
  ['it is denied', { email, email_verified: false }, { email, email_verified: true }, false, undefined],
  ['it is denied in text', {}, { email, email_verified: 'false' }, false, undefined],
  ['it is denied with no email', { email_verified: false }, VERIFIED, false, undefined],
  ['it is denied in another case', { email: email.toUpperCase(), email_verified: false }, VERIFIED, false, undefined],
  ['the verdict is an empty list', { email, email_verified: [] }, VERIFIED, false, undefined],
  ['the verdict is a list', { email, email_verified: ['true'] }, {}, false, undefined],
  ['the verdict is a number', { email, email_verified: 0 }, VERIFIED, false, undefined],
  ['the email is a list', { email: [email], email_verified: true }, {}, true, undefined],
  ['another one is verified', { email: 'eve@other.example', email_verified: true }, { email }, false, undefined],
  ['it has two domains', {}, { email: 'eve@other.example@shop.example', email_verified: true }, false, undefined],
])('the email that counts when %s', (_case, idToken, userInfo, trustEmail, expected) => {
  expect(read(idToken, userInfo, trustEmail).email).toBe(expected)
})

test('groups come from either source, as a list or alone', () => {
  expect(read({ groups: 'web' }, { groups: ['ops', 'qa'] }).groups).toEqual(['web', 'ops', 'qa'])
})

test('an issuer keeps its trailing slash, and needs HTTPS unless it is on this machine', () => {
  const issuerOf = (issuer) => checkConfig({ oidc: { issuer, clientId: 'a', clientSecret: 'b' } }).oidc.issuer
  for (const issuer of ['https://id.example/', 'http://localhost:9000', 'http://127.0.0.1/realms/shop'])
    expect(issuerOf(issuer)).toBe(issuer)
  for (const issuer of [
    'http://id.example',
    'http://localhost.id.example',
    'http://localhost:1@id.example',
    'id.example',
  ])
    expect(() => issuerOf(issuer)).toThrow('oidc.issuer: must be a URL that starts with https://')
})

import { expect, test } from 'vitest'
import { json, outcomeOf, peek } from '../../receiver/test/access/support.ts'
import { testReceiver } from '../../receiver/test/support/receiver.ts'
import { NGINX, startNginx } from '../dashboard/nginx.ts'
import { expectAccessible, useBrowser } from '../dashboard/support.ts'
import { cookieOf, invite, requestsWith } from '../support/members.ts'
import { freePort } from '../support/ports.ts'
import { createProvider } from './provider.ts'

const openPage = useBrowser()
const verified = (email: string, more = {}) => ({ email, email_verified: true, ...more })

async function withProvider(accounts, rules = {}, { port = 0, publicUrl = undefined } = {}) {
  const provider = await createProvider(accounts)
  const receiver = await testReceiver({ port, publicUrl, oidc: { ...provider.settings, ...rules } })
  const url = publicUrl ?? receiver.url
  await provider.listen(url)

  async function reachProvider(path = '') {
    const page = await openPage(url, { signedIn: false, path, alsoAsks: provider.issuer })
    await page.getByRole('button', { name: 'with single sign-on' }).click()
    await page.getByLabel('Account').waitFor()
    return page
  }

  async function signOn(account: string, path = '') {
    const page = await reachProvider(path)
    await page.getByLabel('Account').fill(account)
    await page.keyboard.press('Enter')
    await page
      .getByRole('alert')
      .or(page.getByRole('button', { name: 'Sign out' }))
      .waitFor()
    return page
  }

  /** The email of the member that an account signs in as, or the problem. */
  async function outcomeFor(account: string, path = '') {
    const page = await signOn(account, path)
    const { member } = await page.evaluate('fetch("api/session").then((answer) => answer.json())')
    const outcome = member?.email ?? /problem=(\w+)/.exec(page.url())[1]
    await page.close()
    return outcome
  }

  const members = async () => (await receiver.get('/api/members')).members
  return { receiver, provider, reachProvider, signOn, outcomeFor, members }
}

test('a domain or a group admits, with the roles that are set, and only for as long as it holds', async () => {
  const accounts = {
    ana: verified('Ana@shop.example', { name: 'Ana <b>' }),
    bo: verified('bo@agency.example', { groups: ['web'] }),
    eve: verified('eve@notshop.example', { groups: ['webmail'] }),
    claimant: { email: 'boss@shop.example' },
  }
  const rules = { domains: ['shop.example'], groups: ['web'], roles: { default: 'viewer' } }
  const { signOn, outcomeFor, members } = await withProvider(accounts, rules)
  expect([await outcomeFor('ana'), await outcomeFor('bo')]).toEqual(['ana@shop.example', 'bo@agency.example'])
  expect([await outcomeFor('claimant'), await outcomeFor('no such account')]).toEqual(['unverified', 'provider'])
  const refused = await signOn('eve')
  expect(await refused.getByRole('alert').textContent()).toContain('no domain or group that is admitted')
  await expectAccessible(refused)
  expect(await members()).toMatchObject([
    { name: 'Ana <b>', isAdmin: false, roles: { default: 'viewer' }, state: 'active', hasSingleSignOn: true },
    { name: 'bo' },
  ])

  accounts.bo.groups = []
  expect(await outcomeFor('bo')).toBe('not_admitted')
})

test('with no domain or group, only the invited get in: by their verified email, or by their link', async () => {
  const accounts = { ana: verified('ana@shop.example'), claimant: { email: 'ana@shop.example', email_verified: false } }
  Object.assign(accounts, { bo: {}, eve: verified('eve@shop.example') })
  const { receiver, outcomeFor } = await withProvider(accounts)
  const [ana, bo, cy] = await Promise.all(['Ana', 'Bo', 'Cy'].map((name) => invite(receiver, { name })))
  expect([await outcomeFor('eve'), await outcomeFor('claimant')]).toEqual(['not_admitted', 'unverified'])
  expect([await outcomeFor('ana'), await outcomeFor('bo', `#/invitation?code=${bo.code}`)]).toEqual([
    ana.email,
    bo.email,
  ])
  expect([await outcomeFor('bo'), await outcomeFor('bo', `#/invitation?code=${cy.code}`)]).toEqual([bo.email, 'taken'])

  const links = [ana, bo, cy].map(({ code }) => outcomeOf(peek(receiver, code)))
  expect(await Promise.all(links)).toEqual(['410 link_spent', '410 link_spent', 200])
})

test('after a refusal the account is named, and another can be chosen', async () => {
  const accounts = { eve: verified('eve@home.example'), ana: verified('ana@shop.example') }
  const { signOn } = await withProvider(accounts, { domains: ['shop.example'] })
  const page = await signOn('eve')
  await page.getByRole('alert').getByText('the account eve@home.example').waitFor()
  await page.getByRole('button', { name: 'Use another account' }).click()
  await page.getByLabel('Account').fill('ana')
  await page.keyboard.press('Enter')
  await page.getByRole('heading', { name: 'You have no projects yet' }).waitFor()
})

test('cancelling at the provider leads back to the invitation, which still works', async () => {
  const { receiver, signOn } = await withProvider({ bo: {} })
  const bo = await invite(receiver, { name: 'Bo' })
  const page = await signOn('no such account', `#/invitation?code=${bo.code}`)
  expect(await page.getByRole('alert').textContent()).toContain('did not sign you in')
  expect(await page.getByLabel('Email').inputValue()).toBe(bo.email)
  await page.getByRole('button', { name: 'Continue with single sign-on' }).click()
  await page.getByLabel('Account').fill('bo')
  await page.keyboard.press('Enter')
  await page.getByRole('heading', { name: 'You have no projects yet' }).waitFor()
})

test('a member is their subject: a new email keeps them, their old one gives no one else their place', async () => {
  const accounts = { first: verified('ana@shop.example'), second: verified('ana@shop.example') }
  const { receiver, outcomeFor } = await withProvider(accounts, { domains: ['shop.example'] })
  await outcomeFor('first')
  accounts.first.email = 'ana.b@shop.example'
  expect([await outcomeFor('first'), await outcomeFor('second')]).toEqual(['ana@shop.example', 'taken'])
  await receiver.request('PATCH', '/api/members/1', { isDisabled: true })
  expect(await outcomeFor('first')).toBe('disabled')
})

test("the provider's answer signs in only the browser that asked", async () => {
  const { receiver, reachProvider, members } = await withProvider(
    { eve: verified('eve@shop.example') },
    { domains: ['shop.example'] },
  )
  const page = await reachProvider()
  let location = `${page.url()}?account=eve`
  while (!location.startsWith(receiver.url))
    location = (await page.request.get(location, { maxRedirects: 0 })).headers().location

  const ownAttempt = cookieOf(await requestsWith(receiver.url)('POST', '/api/sign-on', {}))
  const state = new URL(location).searchParams.get('state')
  const forged = `witness_sign_on=${Buffer.from(JSON.stringify({ state, expiresAt: 9e15 })).toString('base64url')}.`
  for (const cookie of ['', ownAttempt, forged]) {
    const { headers } = await fetch(location, { headers: { cookie }, redirect: 'manual' })
    expect([headers.get('location'), headers.get('set-cookie')]).toEqual([
      expect.stringContaining('problem=expired'),
      null,
    ])
  }
  expect(await members()).toEqual([])
  await page.goto(location)
  await page.getByRole('heading', { name: 'You have no projects yet' }).waitFor()
})

test.skipIf(!NGINX)("under a proxy's prefix it leads on to a mail's issue, and never to another site", async () => {
  const port = await freePort()
  const publicUrl = await startNginx(`http://127.0.0.1:${port}`)
  const rules = { domains: ['shop.example'], roles: { default: 'editor' }, trustEmail: true, clientAuth: 'basic' }
  const { receiver, signOn } = await withProvider({ ana: { email: 'ana@shop.example' } }, rules, { port, publicUrl })
  await receiver.send({ message: 'no total' })
  await (await signOn('ana', '#/issues/1')).getByRole('heading', { name: 'no total' }).waitFor()
  for (const next of ['//other.example', 'https://other.example'])
    expect((await signOn('ana', `#/sign-in?next=${next}`)).url()).toBe(`${publicUrl}/#/issues`)
})

test('a receiver starts without its provider and says so, and starting takes the right page at the right address', async () => {
  const provider = await createProvider({})
  const { url } = await testReceiver({ oidc: provider.settings })
  const start = (headers) => fetch(`${url}/api/sign-on`, { method: 'POST', body: '{}', headers })
  const fromDashboard = { 'x-requested-with': 'test', origin: url }
  expect(await outcomeOf(start(fromDashboard))).toBe('502 provider_failed')
  await provider.listen(url)
  expect((await json(start(fromDashboard))).url).toContain(`${provider.issuer}/auth?`)
  expect(await outcomeOf(start({ origin: url }))).toBe('403 cross_site_write')
  expect(await outcomeOf(start({ ...fromDashboard, origin: 'https://errors.example' }))).toBe('409 other_address')
})

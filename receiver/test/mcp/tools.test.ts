import { uploadFolder } from '@vue-witness/uploader'
import { beforeAll, describe, expect, test } from 'vitest'
import { ADMIN_TOKEN, UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { tokenOf } from '../access/support.ts'
import { testReceiver } from '../support/receiver.ts'
import { agentOf, partsOf } from './support.ts'

const READ_TOOLS = [
  'list_projects',
  'list_issues',
  'find_issues_in_file',
  'get_issue',
  'get_reproduction',
  'list_user_reports',
  'list_releases',
  'get_release',
  'get_release_changes',
]
const TRIAGE = { scopes: ['read', 'triage'] }
const idsIn = (text) => partsOf(text).reported.issues?.map(({ id }) => id) ?? []

let build
beforeAll(async () => void (build = await buildSample()))

async function withMaps() {
  const receiver = await testReceiver()
  const target = { endpoint: receiver.url, token: UPLOAD_TOKEN, environment: 'production', release: 'r1' }
  await uploadFolder('dist', { ...target, root: build.root, keepMaps: true }, { info() {}, warn: console.warn })
  await receiver.send({
    ...build.reports.noPrice,
    release: 'r1',
    location: 'https://shop.example/cart?for=ann.lee%40mail.example',
    user: { id: '7', name: 'Ann Lee', email: 'ann.lee@mail.example' },
    component: { name: 'Cart', ancestors: ['App'], props: { item: { offer: null }, buyer: { lastName: 'Lee' } } },
    breadcrumbs: Array.from({ length: 60 }, (_, index) => ({ type: 'click', message: `button#menu-${index} Ann Lee` })),
  })
  return receiver
}

describe.each([
  ['legacy', {}],
  ['modern', { versionNegotiation: { mode: 'auto' } }],
])('a client of the %s era', (era, options) => {
  test('finds an issue, reads its source, notes the cause and resolves it', async () => {
    const receiver = await withMaps()
    const { client, call, tools } = await agentOf(receiver, TRIAGE, options)
    expect(client.getProtocolEra()).toBe(era)
    expect(await tools()).toEqual([...READ_TOOLS, 'update_issue', 'add_note'])
    expect(JSON.parse(await call('list_projects')).projects[0]).toMatchObject({ name: 'default', issues: { open: 1 } })
    expect(partsOf(await call('list_releases')).reported.releases).toMatchObject([{ name: 'r1', maps: 1 }])
    const [{ id, place }] = partsOf(await call('list_issues', { project: 'default' })).reported.issues
    expect(place).toBe('src/cart.js:6')

    await call('add_note', { id, text: 'An item may have no offer.' })
    const text = await call('get_issue', { id })
    const { outside, reported } = partsOf(text)
    expect(outside).toContain('`item.offer is undefined`')
    expect(outside).toMatch(/`src\/cart\.js:6` in `priceOf`[^]*^> +6 \| +return item\.offer\.price$/m)
    expect(reported).toMatchObject({
      error: expect.stringContaining("reading 'price'"),
      component: 'Cart in App',
      props: { item: { offer: null } },
      steps: expect.arrayContaining(['click: button#menu-59 [masked]']),
      notes: ['An item may have no offer.'],
    })
    expect(text).not.toMatch(/\bann\b|\blee\b|mail\.example/i)
    expect(Buffer.byteLength(text)).toBeLessThan(8000)

    expect(await call('update_issue', { id, status: 'resolved', fixedInNext: true })).toMatch(
      /^Issue 1 is resolved[^]*"fixedInTheReleaseAfter": "r1"/,
    )
    expect(await receiver.get(`/api/issues/${id}`)).toMatchObject({ status: 'resolved', fixedInNext: true })
    expect(await call('list_issues')).toBe('There are no such issues.')
  })

  test('gets the cause of a bad call', async () => {
    const { attempt } = await agentOf(await testReceiver(), TRIAGE, options)
    for (const [name, input, words] of [
      ['get_issue', { id: 9 }, 'There is no issue 9'],
      ['get_issue', { id: 'nine' }, 'whole number'],
      ['list_issues', { project: 'shop' }, 'There is no project "shop"'],
      ['list_issues', { customer: '7' }, 'customer'],
      ['update_issue', { id: 1, status: 'open', fixedInNext: true }, 'only with the status "resolved"'],
    ])
      expect(await attempt(name, input)).toEqual({ isError: true, text: expect.stringContaining(words) })
  })
})

test('a file is found by any path that ends alike, in whole segments', async () => {
  const { call } = await agentOf(await withMaps())
  const found = async (file) => idsIn(await call('find_issues_in_file', { file })).length
  const alike = ['src/cart.js', './src/cart.js', 'cart.js', '/home/ana/shop/src/cart.js', 'C:\\shop\\src\\cart.js']
  expect(await Promise.all(alike.map(found))).toEqual([1, 1, 1, 1, 1])
  expect(await Promise.all(['art.js', 'lib/cart.js', '%', '/', 'cart\0.js'].map(found))).toEqual([0, 0, 0, 0, 0])
})

test('a long list comes in pages of under 8 KB', async () => {
  const receiver = await testReceiver()
  const message = "Cannot read properties of undefined (reading 'amount')"
  await receiver.send(Array.from({ length: 20 }, (_, index) => ({ message, fingerprint: `${index}` })))
  const { call } = await agentOf(receiver)
  const first = await call('list_issues')
  const second = await call('list_issues', { cursor: /cursor "(.*?)"/.exec(first)[1] })
  expect(new Set([...idsIn(first), ...idsIn(second)]).size).toBe(20)
  expect(Buffer.byteLength(first)).toBeLessThan(8000)
})

test("a user's issues are listed, without a word of the user", async () => {
  const receiver = await testReceiver()
  await receiver.send({ message: 'hers', user: { id: '7', email: 'ada@customer.example' } })
  await receiver.send({ message: 'his', user: { id: '77' } })
  const { call } = await agentOf(receiver)
  for (const user of ['7', 'Ada@customer.example']) {
    const text = await call('list_issues', { user })
    expect(idsIn(text)).toEqual([1])
    expect(text).not.toMatch(/customer/i)
  }
})

test('a token reaches only its projects, and writes only with the scope triage', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  await receiver.send({ message: 'elsewhere' })
  await receiver.send({ message: 'ours' }, 'shop')
  const { call, attempt } = await agentOf(receiver, { ...TRIAGE, projects: ['shop'] })
  expect(JSON.parse(await call('list_projects')).projects.map(({ name }) => name)).toEqual(['shop'])
  expect(idsIn(await call('list_issues'))).toEqual([2])
  for (const name of ['list_issues', 'list_releases', 'find_issues_in_file'])
    expect(
      await attempt(name, { project: 'default', ...(name === 'find_issues_in_file' && { file: 'a.js' }) }),
    ).toEqual({
      isError: true,
      text: expect.stringContaining('may not read'),
    })
  for (const [name, input] of Object.entries({
    get_issue: {},
    update_issue: { status: 'resolved' },
    add_note: { text: 'a' },
  }))
    expect((await attempt(name, { id: 1, ...input })).text).toContain('There is no issue 1')

  const reader = await agentOf(receiver)
  expect(await reader.tools()).toEqual(READ_TOOLS)
  await expect(reader.call('update_issue', { id: 1, status: 'resolved' })).rejects.toThrow('update_issue')
  expect(await receiver.get('/api/issues/1')).toMatchObject({ status: 'open' })
})

test('a request needs a token that reads, and no foreign origin', async () => {
  const receiver = await testReceiver({ publicUrl: 'https://errors.shop.example/witness' })
  const bearer = (token) => ({ authorization: `Bearer ${token}` })
  const reader = bearer((await tokenOf(receiver, receiver, { scopes: ['read'] })).token)
  const session = await receiver.request('POST', '/api/session', { token: ADMIN_TOKEN })

  async function statusOf(headers, message = { id: 1, method: 'tools/list' }) {
    const response = await fetch(`${receiver.url}/mcp`, {
      method: 'POST',
      headers: { accept: 'application/json, text/event-stream', 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ jsonrpc: '2.0', ...message }),
    })
    return response.status
  }

  for (const [headers, status] of [
    [reader, 200],
    [{ ...reader, origin: 'https://errors.shop.example' }, 200],
    [{ ...reader, origin: 'https://other.example' }, 403],
    [{ ...reader, origin: 'null' }, 403],
    [{}, 401],
    [bearer('wrong'), 401],
    [bearer(UPLOAD_TOKEN), 401],
    [bearer((await tokenOf(receiver, receiver, { scopes: ['upload'] })).token), 403],
    [{ cookie: session.headers.get('set-cookie').split(';')[0], 'x-requested-with': 'a' }, 401],
  ])
    expect([headers, await statusOf(headers)]).toEqual([headers, status])
  expect(await statusOf(reader, { method: 'notifications/initialized' })).toBe(202)
  expect(await statusOf(reader, { nonsense: true })).toBe(400)
  expect((await fetch(`${receiver.url}/mcp`, { headers: reader })).status).toBe(405)
})

test("a user's reports are listed without their names and addresses, by address or by a report's id", async () => {
  const receiver = await testReceiver()
  const user = { id: '7', name: 'Ada Byron', email: 'ada@customer.example' }
  const breadcrumbs = [{ type: 'click', message: 'a Sign out Ada King' }]
  const [id] = await receiver.send([
    { message: `No invoice for ${user.email}`, user, location: 'https://shop.example/ada-byron', breadcrumbs },
    { message: 'Later', user: { id: '7', name: 'Ada King' } },
    { message: 'Not hers', user: { id: '8', name: 'Ada Other' } },
  ])
  const { call } = await agentOf(receiver)
  for (const given of [user.email, id]) {
    const text = await call('list_user_reports', { project: 'default', user: given })
    expect(partsOf(text).reported.reports).toMatchObject([
      { issueId: 2 },
      { issueId: 1, steps: [expect.stringContaining('Sign out')] },
    ])
    expect(text).not.toMatch(/ada|byron|king/i)
  }
  expect(await call('list_user_reports', { project: 'default', user: 'Ada' })).toMatch(/^Several users match/)
})

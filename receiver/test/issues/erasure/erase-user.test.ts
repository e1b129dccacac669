import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../e2e/support/scratch.ts'
import { hiding } from '../../../src/issues/erasure/hide.ts'
import { alerting, fault, recorder, sendMany } from '../../alerts/support.ts'
import { ask, change, refusal } from '../triage/support.ts'
import { ADA, fromAda, OF_ADA, traces } from './support.ts'

const BEN = { id: '8', name: ADA.name.split(' ')[0], email: 'ben@customer.example' }
const channels = { email: { type: 'email' }, log: { type: 'file', path: 'alerts.jsonl' } }
const erase = (receiver, id, project = 'default') =>
  ask(receiver, 'DELETE', `/api/projects/${project}/users/${encodeURIComponent(id)}`)
const mailFiles = ({ storage }) => readdirSync(join(storage.dataDir, 'mail'))

test.each([ADA.id, ADA.email])(
  'a user who is erased as %s is in no byte of the data, and others stay',
  async (given) => {
    const receiver = await alerting({ channels })
    const [first] = await receiver.send(fromAda())
    const [bens] = await receiver.send(
      fault('of Ben', { user: BEN, data: { friend: ADA.email }, tags: { plan: 'pro' } }),
    )
    await receiver.send([fault('of no one'), fromAda({ user: { email: ADA.email }, release: 'r2' })])
    await receiver.send(fault('invoice', { user: BEN, tags: { plan: 'pro' } }))
    await ask(receiver, 'POST', '/api/issues/1/notes', { text: `${ADA.name} has called` })
    await receiver.settled()
    expect(await traces(receiver, OF_ADA)).not.toEqual([])

    expect(await erase(receiver, given)).toEqual({
      reports: 3,
      issues: 1,
      alerts: 2,
      erased: [ADA.id, ADA.email, ADA.name],
    })
    expect(await traces(receiver, OF_ADA)).toEqual([])
    expect(await receiver.get('/api/issues/1')).toMatchObject({ title: 'No invoice for [erased]', count: 3, users: 1 })
    expect(await receiver.report(first)).toMatchObject({ user: null, breadcrumbs: [], frames: [{ function: 'pay' }] })
    expect(await receiver.report(bens)).toMatchObject({ user: BEN, data: { friend: '[erased]' } })
    expect((await receiver.get('/api/issues/1/tags')).tags).toEqual([
      { key: 'plan', values: [{ value: 'pro', count: 1 }] },
    ])
    expect((await receiver.get('/api/alerts/1')).text).toContain('No invoice for [erased]')
    expect(mailFiles(receiver)).toHaveLength(1)
    expect(readFileSync(join(receiver.storage.dataDir, 'alerts.jsonl'), 'utf8')).toMatch(/^[^\n]*of no one[^\n]*\n$/)
    expect(await erase(receiver, given)).toEqual({ reports: 0, issues: 0, alerts: 0 })
  },
)

test('a short id erases its user in one project, also where their reports have left the sample', async () => {
  const receiver = await alerting({ projects: { blog: {} } })
  const [elsewhere] = await receiver.send(fault('a', { user: { id: '7' } }), 'blog')
  await sendMany(receiver, 3, () => fault('invoice'))
  await receiver.send(fromAda({ stack: null, user: { ...ADA, id: '7' }, tags: { userId: '7', version: '7' } }))
  await sendMany(receiver, 200, (n) => fault('invoice', { user: { id: `7${n % 2}` }, data: { id: '7' } }))
  await receiver.send(fault('invoice', { tags: { version: '7' } }))
  await change(receiver, [2], { status: 'resolved', fixedIn: 'r9' })
  await receiver.send(fault('invoice', { user: { id: '7' }, release: 'r1' }))

  expect(await erase(receiver, '7')).toMatchObject({ reports: 2, issues: 1 })
  expect(await traces(receiver, OF_ADA)).toEqual([])
  expect(await receiver.issues()).toMatchObject([{ users: 2 }])
  expect((await receiver.get('/api/issues/2/tags')).tags).toMatchObject([{ key: 'version' }])
  expect((await receiver.report(elsewhere, 'blog')).user).toEqual({ id: '7' })
})

test('a user with only a name is erased by that', async () => {
  const receiver = await alerting()
  await receiver.send([fault('a', { user: { name: ADA.name } }), fault('a', { user: BEN })])
  await erase(receiver, ADA.name)
  expect(await traces(receiver, OF_ADA)).toEqual([])
  expect(await receiver.issues()).toMatchObject([{ count: 2, users: 1 }])
})

test.each(['7', 'OLD@customer.example', 'new@customer.example'])(
  'all spellings of a user go with %s',
  async (given) => {
    const receiver = await alerting()
    const users = [
      { email: 'Old@Customer.example' },
      { id: 7 },
      { id: '7', email: 'old@customer.example' },
      { id: '7', email: 'NEW@customer.example' },
      { email: ' new@customer.example' },
    ]
    await receiver.send(users.map((user, n) => fault(`fault ${n}`, { user, data: { street: 'Wisteria Lane' } })))
    expect(await erase(receiver, given)).toMatchObject({ reports: 5, issues: 5 })
    expect(await traces(receiver, ['ustomer.example', 'Wisteria Lane'])).toEqual([])
  },
)

test('an address that two ids share erases neither, and one id leaves the other and the address alone', async () => {
  const receiver = await alerting()
  const email = 'family@customer.example'
  const users = [{ id: 'mum', email }, { id: 'dad', email }, { email }]
  const ids = await receiver.send(users.map((user) => fault('a', { user, data: { to: email } })))
  expect(await refusal(receiver, 'DELETE', `/api/projects/default/users/${email}`)).toMatch(/^409.*"dad", "mum"/)

  await erase(receiver, 'mum')
  expect(await Promise.all(ids.map((id) => receiver.report(id)))).toMatchObject([
    { user: null },
    { user: { id: 'dad', email }, data: { to: email } },
    { user: { email } },
  ])
  expect(await receiver.issues()).toMatchObject([{ users: 1 }])
})

test('a forged report that comes after the user was shown does not widen their erasure', async () => {
  const receiver = await alerting()
  const [, bens] = await receiver.send([fromAda(), fault('Cart is empty', { user: { email: BEN.email } })])
  await receiver.send(
    fault('Cart is empty', { user: { id: ADA.id, email: BEN.email, name: 'Cart' }, data: { a: 'empty' } }),
  )

  await receiver.send(fault('Cart is empty', { message: 'Blame the bank', user: ADA }))
  await ask(receiver, 'POST', '/api/issues/2/notes', { text: 'Ask the bank' })

  const only = new URLSearchParams(Object.values(ADA).map((each) => ['only', each]))
  await ask(receiver, 'DELETE', `/api/projects/default/users/${ADA.id}?${only}`)
  expect(await traces(receiver, OF_ADA)).toEqual([])
  expect((await receiver.report(bens)).user).toEqual({ email: BEN.email })
  expect(await receiver.get('/api/issues/2')).toMatchObject({ title: 'Cart is empty', users: 1 })
  expect((await receiver.get('/api/issues/2/history')).entries).toMatchObject([{ text: 'Ask the bank' }])
})

test('a name in a path goes from pages, visits and timings, also where its report was not kept', async () => {
  const receiver = await alerting()
  const at = (path, user) => fault('a', { user, location: `https://shop.example${path}` })
  await sendMany(receiver, 1000, () => at('/cart'))
  const named = '/account/adaline-quartermain/orders'
  await receiver.send([at(named, ADA), at('/people/wisteria', ADA), at('/cart', ADA), at('/people/ben', BEN)])
  await receiver.request('POST', '/api/projects/default/visits', { first: true, routes: [named] })
  await receiver.request('POST', '/api/projects/default/performance', { views: [named, '/cart'] })
  await expect.poll(() => receiver.store.db.selectFrom('performance_series').selectAll().execute()).toHaveLength(2)
  await expect.poll(() => receiver.store.db.selectFrom('release_routes').selectAll().execute()).toHaveLength(1)

  await erase(receiver, ADA.id)
  expect(await traces(receiver, ['quartermain', 'wisteria'])).toEqual([])
  expect((await receiver.get('/api/issues/1')).splits.page).toEqual([
    { value: '/cart', count: 1000 },
    { value: '/people/ben', count: 1 },
  ])
})

test.each([
  ['the user is erased', (receiver) => erase(receiver, ADA.id)],
  ["the page's issue is deleted", (receiver) => receiver.request('DELETE', '/api/issues/1')],
])("a server's alert in another project loses the steps of a user's page when %s", async (_name, remove) => {
  const receiver = await alerting({ channels, projects: { api: {} } })
  const request = { method: 'POST', url: 'https://shop.example/api/pay', status: 500 }
  const reportId = randomUUID()
  await receiver.send(fromAda({ request: { ...request, reportId } }))
  await receiver.send(
    fault('no database', { id: reportId, capture: 'server', request: { ...request, fromPage: true } }),
    'api',
  )
  await receiver.drained()
  const [{ id }] = await receiver.history('project=api')
  expect((await receiver.get(`/api/alerts/${id}`)).text).toContain('Wisteria Lane')
  await remove(receiver)
  expect(await traces(receiver, OF_ADA)).toEqual([])
})

test('an alert that is on its way during an erasure is erased too', async () => {
  const [started, finish] = [[], []]
  const slow = recorder({ send: (alert) => new Promise((resolve) => (started.push(alert), finish.push(resolve))) })
  const receiver = await alerting({ channels: { ...channels, slow } })
  const [id] = await receiver.send(fromAda())
  await expect.poll(() => started).toHaveLength(1)
  const erasing = erase(receiver, ADA.id)
  await expect.poll(async () => (await receiver.report(id)).user).toBeNull()
  finish[0]()
  await erasing
  expect(await traces(receiver, OF_ADA)).toEqual([])
})

test.runIf(process.env.TEST_POSTGRES_URL)("another receiver's files follow", async () => {
  const mailer = await alerting({ channels })
  await mailer.send([fromAda(), fault('of no one')])
  await mailer.settled()
  await erase(await alerting({ ...mailer.storage, dataDir: scratchFolder() }), ADA.id)
  await expect.poll(() => traces(mailer, OF_ADA).catch(() => ['a file has just gone'])).toEqual([])
  expect(mailFiles(mailer)).toHaveLength(1)
})

test('a deleted issue goes with its reports, notes, alerts and files, and its fault is new again', async () => {
  const receiver = await alerting({ channels })
  const [id] = await receiver.send([fromAda(), fault('merged'), fault('other')])
  await receiver.settled()
  await ask(receiver, 'POST', '/api/issues/1/merge', { ids: [2] })
  await ask(receiver, 'POST', '/api/issues/1/notes', { text: 'Wisteria Lane' })
  await receiver.send(fault('follower', { relatedReportId: id }))
  await receiver.settled()

  await ask(receiver, 'DELETE', '/api/issues/2')
  await expect.poll(() => traces(receiver, OF_ADA)).toEqual([])
  for (const gone of [1, 2]) expect(await refusal(receiver, 'DELETE', `/api/issues/${gone}`)).toMatch(/^404/)
  expect((await receiver.history()).map(({ issueId }) => issueId)).toEqual([3, 4])
  expect(mailFiles(receiver)).toHaveLength(1)
  await receiver.send(fault('merged'))
  expect((await receiver.issues({ sort: 'firstSeen' })).map(({ id }) => id)).toEqual([5, 4, 3])
})

test('data that looks like a report neither stops an erasure nor hides a user from it', async () => {
  const receiver = await alerting({ channels })
  const data = { receivedAt: '', message: '', stack: null, causes: [], user: { email: 1 }, id: ADA.email }
  await receiver.send([fromAda(), fault('alike', { data })])
  await receiver.settled()
  await ask(receiver, 'DELETE', `/api/projects/default/users/${ADA.email}`)
  expect(await traces(receiver, OF_ADA)).toEqual([])
})

test('an issue that a thousand were merged into is deleted with their traces', async () => {
  const receiver = await alerting({ channels })
  await receiver.send([fault('kept'), fault('Wisteria Lane'), fault('other')])
  await receiver.settled()
  const ids = Array.from({ length: 1000 }, (_, index) => ({ id: 100 + index, issue_id: 1 }))
  await receiver.store.write((tx) => tx.insertInto('merged_issues').values(ids).execute())
  await ask(receiver, 'POST', '/api/issues/1/merge', { ids: [2] })
  await ask(receiver, 'DELETE', '/api/issues/1')
  await expect.poll(() => traces(receiver, ['Wisteria Lane'])).toEqual([])
  expect(await traces(receiver, ['"title":"other"'])).not.toEqual([])
})

test.each([
  ['mail ADA@shop.example.', 'mail [erased].'],
  ['/u?to=%22ada%40shop.example%22', '/u?to=%22[erased]%22'],
  ['/account/zoe-oneil/orders?for=Zo%C3%AB%20O%E2%80%99Neil', '/account/[erased]/orders?for=[erased]'],
  ['at https://shop.example/p/zed:1:2 /p/zed.js', 'at https://shop.example[erased]:1:2 /p/zed.js'],
  ['用户张三不存在', '用户[erased]不存在'],
  ['cart-u(1234) of u(1234)5', 'cart-[erased] of u(1234)5'],
  [
    'nada@shop.example jo.ada@shop.example ada@shop.example.org',
    'nada@shop.example jo.ada@shop.example ada@shop.example.org',
  ],
])('names are hidden as whole words: %s', (text, hidden) => {
  expect(hiding(['u(1234)', 'ada@shop.example', '张三', 'Zoë O’Neil', '/p/zed'])(text)).toBe(hidden)
})

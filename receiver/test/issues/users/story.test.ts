import { randomUUID } from 'node:crypto'
import { DatabaseSync } from '@photostructure/sqlite'
import { expect, test } from 'vitest'
import { runCli } from '../../../../e2e/support/receiver.ts'
import { buildSample } from '../../../../e2e/support/sample-build.ts'
import { DAY, HOUR, MINUTE, toIso } from '../../../src/time/units.ts'
import { alerting, fault, sendMany } from '../../alerts/support.ts'
import { storageWith } from '../../released/storage.ts'
import { testReceiver } from '../../support/receiver.ts'
import { ask, change, refusal } from '../triage/support.ts'

const USERS = '/api/projects/default/users'
const story = (receiver, user, query = '') => receiver.get(`${USERS}/${encodeURIComponent(user)}/reports?${query}`)
const search = async (receiver, text) =>
  (await receiver.get(`${USERS}?search=${encodeURIComponent(text)}`)).users.map(({ key }) => key)
const orders = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]))

test('an id and its addresses are one user, in any order of arrival and any case', async () => {
  const receiver = await alerting()
  for (const [n, order] of orders([0, 1, 2, 3]).entries()) {
    const [id, old, young] = [`Ü${n}`, `old${n}@shop.example`, `new${n}@shop.example`]
    const users = [{ email: old.toUpperCase() }, { id, email: old }, { id: id.toLowerCase(), email: young }, { id }]
    for (const at of order) await receiver.send(fault(n, { user: users[at] }))

    for (const user of [id, old, young.toUpperCase()]) {
      expect((await story(receiver, user)).reports, `${order}`).toHaveLength(4)
      expect(await receiver.issues({ user }), `${order}`).toMatchObject([{ users: 1, count: 4 }])
    }
  }
})

test('two ids that share an address stay two, and reports with only the address are neither’s', async () => {
  const receiver = await alerting()
  const email = 'family@shop.example'
  const [, , unsure] = await receiver.send(
    [{ id: 'mum', email }, { id: 'kid' }, { email }].map((user) => fault('a', { user })),
  )
  expect(await receiver.issues()).toMatchObject([{ users: 2 }])
  await receiver.send(fault('b', { user: { id: 'dad', email } }))

  expect(await receiver.get('/api/issues/1')).toMatchObject({ users: 3 })
  expect(await story(receiver, 'mum')).toMatchObject({ user: { sharedAddresses: [email] }, reports: [{ issueId: 1 }] })
  expect(await story(receiver, email)).toMatchObject({
    user: { id: null },
    candidates: [{ id: 'dad' }, { id: 'mum' }],
    reports: [{ id: unsure }],
  })
})

test('an `email` that is no address links no one, and neither does another project', async () => {
  const receiver = await alerting({ projects: { blog: {} } })
  const users = [{ id: '1', email: 'n/a' }, { email: 'n/a' }, { email: 'a@shop.example' }]
  await receiver.send(users.map((user) => fault('a', { user })))
  await receiver.send(fault('a', { user: { id: '1', email: 'a@shop.example' } }), 'blog')
  expect(await receiver.issues()).toMatchObject([{ users: 3 }])
  expect((await story(receiver, '1')).reports).toHaveLength(1)
})

test('a user’s latest report outlasts a storm of others, whole, and follows late maps', async () => {
  const [receiver, sample] = [await alerting(), await buildSample()]
  const from = (id, fields = {}) => ({ ...sample.reports.emptyCart, release: '1', user: { id }, ...fields })
  await sendMany(receiver, 1100, (n) => from(`before ${n % 50}`))
  const breadcrumbs = [{ type: 'click', message: 'button Pay' }]
  const [earlier, latest] = [randomUUID(), randomUUID()]
  await receiver.send([from('ada', { id: earlier }), from('x')])
  await receiver.send([from('ada', { id: latest, location: 'https://shop.example/pay', breadcrumbs }), from('x')])
  await receiver.send([from('ada', { time: toIso(receiver.clock.now() - HOUR) }), from('x')])
  await sendMany(receiver, 200, (n) => from(`after ${n}`))

  expect(await story(receiver, 'ada')).toMatchObject({
    reports: [{ id: latest, issueId: 1, release: '1', location: 'https://shop.example/pay', breadcrumbs }],
    notKept: [],
    totals: { reports: 1, issues: 1 },
  })
  expect((await receiver.get('/api/issues/1/reports?user=ada')).reports).toMatchObject([{ id: latest }])
  expect(await receiver.issues({ search: latest })).toMatchObject([{ id: 1 }])
  for (const reference of [earlier, latest.toUpperCase()]) expect(await search(receiver, reference)).toEqual(['ada'])
  await runCli(['upload', 'dist', '--endpoint', receiver.url, '--release', '1'], { cwd: sample.root })
  await expect
    .poll(async () => (await receiver.report(latest)).frames[0])
    .toMatchObject({ file: 'src/cart.js', line: 2 })
})

test('in a flood, a user’s report is replaced once a minute, and each of their ids leads to them', async () => {
  const receiver = await alerting()
  const send = async () => (await receiver.send([fault('a', { id: randomUUID(), user: { id: 7 } }), fault('a')]))[0]
  await receiver.send(Array.from({ length: 10 }, () => fault('a', { count: 1000 })))
  const [first, repeat] = [await send(), await send()]
  expect(await story(receiver, 7)).toMatchObject({ reports: [{ id: first }], notKept: [] })
  expect(await search(receiver, repeat)).toEqual(['7'])
  receiver.clock.advance(MINUTE)
  const later = await send()
  expect(await story(receiver, 7)).toMatchObject({ reports: [{ id: later }] })
})

test('the list is in order of time across statuses and releases, by pages and between dates', async () => {
  const receiver = await alerting()
  const start = receiver.clock.now()
  const days = [3, 1, 4, 2, 2]
  const ids = await receiver.send(
    days.map((day, n) => fault(n % 2, { user: { id: 7 }, release: `r${n}`, time: toIso(start - day * DAY) })),
  )
  await change(receiver, [1], { status: 'resolved' })
  const listed = async (query) => (await story(receiver, 7, query)).reports.map(({ id }) => ids.indexOf(id))

  const all = await listed('')
  expect(all.map((n) => days[n])).toEqual([1, 2, 2, 3, 4])
  const { next } = await story(receiver, 7, 'limit=2')
  expect([...(await listed('limit=2')), ...(await listed(`cursor=${next}`))]).toEqual(all)
  expect(await listed(`from=${toIso(start - 3 * DAY)}&to=${toIso(start - 2 * DAY)}`)).toEqual([0])
  expect(await refusal(receiver, 'GET', `${USERS}/7/reports?from=yesterday`)).toMatch(/^400.*from: expected a time/)
  expect(await story(receiver, 'nobody')).toMatchObject({ user: null, reports: [] })
})

test('an expired report is said to be gone, and a user is forgotten with their last issue', async () => {
  const receiver = await alerting({ retentionDays: 10 })
  await receiver.send([fault('a'), fault('a', { user: { id: 7, name: 'Ada Byron' }, release: 'r1' })])
  receiver.clock.advance(6 * DAY)
  await receiver.send(fault('a'))
  receiver.clock.advance(5 * DAY)
  await receiver.expire()
  expect(await story(receiver, 7)).toMatchObject({ reports: [], notKept: [{ issueId: 1, release: 'r1' }] })
  expect(await search(receiver, 'byron')).toEqual(['7'])

  receiver.clock.advance(11 * DAY)
  await receiver.expire()
  expect(await search(receiver, 'byron')).toEqual([])
})

test('people with no id are counted by their visits, through a merge, and mails say which is which', async () => {
  const receiver = await alerting()
  await receiver.send([
    fault('a', { user: { id: 7 }, visit: 'v1' }),
    fault('a', { visit: 'v2' }),
    fault('a', { visit: 'v2' }),
    fault('a', { capture: 'server' }),
    ...['v3', 'v4', 'v5'].map((visit) => fault('b', { visit })),
  ])
  await receiver.settled()
  expect(receiver.channel.alerts[0].text).toContain('4 reports from 1 user and 1 anonymous visit')
  expect(await receiver.issues({ sort: 'users' })).toMatchObject([
    { users: 0, anonymousVisits: 3 },
    { users: 1, anonymousVisits: 1 },
  ])
  expect(await ask(receiver, 'POST', '/api/issues/1/merge', { ids: [2] })).toMatchObject({
    users: 1,
    anonymousVisits: 4,
  })
})

test('the data of schema 13 gains its users’ pages', async () => {
  const storage = await storageWith('fixtures/schema-13', (file) => {
    const db = new DatabaseSync(file)
    db.exec(`
      insert into variant_users select 2, '7', '7 Ada@Shop.example Ada Byron', last_seen from variants where id = 2;
      insert into variant_users select 2, 'ADA@shop.example', 'ADA@shop.example', last_seen from variants where id = 2;
      update issues set users = 2 where id = 2`)
    db.close()
  })
  const receiver = await testReceiver(storage, () => Date.UTC(2026, 11, 26))
  expect(await story(receiver, 'ada@shop.example')).toMatchObject({
    user: { id: '7', addresses: ['ada@shop.example'], names: ['Ada Byron'] },
    reports: [{ issueId: 1, location: 'https://shop.example/cart?step=2' }],
    notKept: [{ issueId: 2 }],
  })
  await expect.poll(() => receiver.get('/api/issues/2')).toMatchObject({ users: 1 })
  expect(await ask(receiver, 'DELETE', `${USERS}/ADA@shop.example`)).toMatchObject({ reports: 1, issues: 2 })
  expect((await receiver.get('/api/issues/1')).splits.page).toEqual([])
})

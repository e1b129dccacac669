import { expect, test } from 'vitest'
import { invite, join } from '../../../../e2e/support/members.ts'
import { changeIssues } from '../../../src/issues/triage/change.ts'
import { expireHistory } from '../../../src/issues/triage/history.ts'
import { alerting, fault, recorder, testInbox } from '../../alerts/support.ts'
import { ask, change, refusal, titles } from './support.ts'

const ANA = 'ana@shop.example'

async function mailing(config = {}) {
  const inbox = await testInbox()
  const hook = recorder()
  const receiver = await alerting({ ...inbox.settings, channels: { hook }, ...config })
  await receiver.send([fault('a'), fault('b'), fault('c')])

  /** What has been mailed since the last call. */
  async function mails() {
    await receiver.settled()
    return inbox.mails.splice(0).map((mail) => ({ ...mail, to: mail.to.text }))
  }
  await mails()
  return { ...receiver, hook, mails }
}

test('the assignee alone is mailed, once for many issues, and again when one returns', async () => {
  const receiver = await mailing()
  await change(receiver, [1, 2], { assignee: ' Ana@Shop.example' })
  expect(await receiver.mails()).toMatchObject([
    { to: ANA, subject: '[production] [assigned] a', text: expect.stringContaining('to you, with 1 other.') },
  ])
  await change(receiver, [1], { assignee: ANA, status: 'resolved' })
  await receiver.send(fault('a'))
  expect((await receiver.mails()).map(({ to, subject }) => `${to} ${subject}`).sort()).toEqual([
    `${ANA} [production] [returned] a`,
    'team@shop.example [production] [returned] a',
  ])
  expect(receiver.hook.types).toEqual(['new', 'new', 'new', 'returned'])

  expect(await titles(receiver, { assignee: 'ANA@shop.example' })).toEqual(['a', 'b'])
  await change(receiver, [2], { assignee: null })
  expect(await titles(receiver, { assignee: 'none' })).toEqual(['b', 'c'])
  expect(await receiver.mails()).toEqual([])
})

test("a member's issues follow a change of their address", async () => {
  const receiver = await mailing()
  const member = await invite(receiver, { name: 'Ana', roles: { default: 'editor' } })
  await change(receiver, [1], { assignee: ANA })
  await change(receiver, [2], { assignee: 'bo@shop.example' })
  await ask(receiver, 'PATCH', `/api/members/${member.id}`, { email: 'ana@new.example' })
  expect(await titles(receiver, { assignee: 'ana@new.example' })).toEqual(['a'])
  expect(await titles(receiver, { assignee: ANA })).toEqual([])
})

test('hundreds of issues change with one mail, and not at all if the last id is unknown', async () => {
  const receiver = await mailing()
  const ids = Array.from({ length: 203 }, (_, index) => index + 1)
  for (const some of [ids.slice(3, 103), ids.slice(103)])
    await receiver.send(some.map((id) => ({ message: 'more', fingerprint: id, level: 'warning' })))
  const fields = { status: 'resolved', assignee: ANA }
  expect(await refusal(receiver, 'PATCH', '/api/issues', { ids: [...ids, 204], ...fields })).toMatch(/^404/)
  expect(await titles(receiver, { status: 'resolved' })).toEqual([])

  expect((await change(receiver, ids, fields)).issues).toMatchObject(ids.map((id) => ({ id, ...fields })))
  expect(await titles(receiver, { status: 'open' })).toEqual([])
  expect(await receiver.mails()).toMatchObject([{ to: ANA, text: expect.stringContaining('with 202 others.') }])
})

test('an issue that is deleted while a change waits for its turn is left out, and the others change', async () => {
  const receiver = await mailing()
  const { write } = receiver.store
  const by = { name: 'Ana', member: null }
  const store = {
    ...receiver.store,
    write: (work) => ask(receiver, 'DELETE', '/api/issues/2').then(() => write(work)),
  }
  const changed = await changeIssues({ ...receiver.context, store }, by, [1, 2], { status: 'ignored' })
  expect(changed.issues).toMatchObject([{ id: 1, status: 'ignored' }])
})

test("an assignee who gets the team's mail of a return gets no second one", async () => {
  const receiver = await mailing({ mailTo: ANA })
  await change(receiver, [1], { assignee: ANA, status: 'resolved' })
  expect(await receiver.mails()).toHaveLength(1)
  await receiver.send(fault('a'))
  expect(await receiver.mails()).toHaveLength(1)
})

test('a member who may not see the project can have no issue, and hears no more of one', async () => {
  const receiver = await mailing()
  const ana = await invite(receiver, { name: 'Ana', roles: { default: 'viewer' } })
  await change(receiver, [1], { assignee: ANA, status: 'resolved' })
  await receiver.mails()
  await ask(receiver, 'PATCH', `/api/members/${ana.id}`, { roles: {} })
  await receiver.send(fault('a'))
  expect(await receiver.mails()).toMatchObject([{ to: 'team@shop.example' }])

  const refused = (assignee) => refusal(receiver, 'PATCH', '/api/issues', { ids: [2], status: 'ignored', assignee })
  expect(await refused(ANA)).toMatch(/^400 invalid_assignee/)
  for (const text of ['ben', 'a@b.example,c@d.example', 'a@b.example\r\nBcc: c@d.example'])
    expect(await refused(text)).toMatch(/^400.*one mail address/)
  expect(await titles(receiver, { status: 'open' })).toEqual(['a', 'b', 'c'])
})

test('the history says who did what, and a note is deleted only by its writer or an admin', async () => {
  const receiver = await alerting()
  const ana = await join(receiver, { name: 'Ana', roles: { default: 'editor' } })
  await receiver.send(fault('a', { release: 'r1' }))
  const own = await ask(ana, 'POST', '/api/issues/1/notes', { text: ' <b>mine</b>\0\nsecond line ' })
  const other = await ask(receiver, 'POST', '/api/issues/1/notes', { text: "the admin's" })
  for (let times = 0; times < 2; times++)
    await change(ana, [1], { status: 'resolved', fixedInNext: true, assignee: ANA })

  const first = await receiver.get('/api/issues/1/history?limit=3')
  expect(first.entries).toMatchObject([
    { type: 'assigned', assignee: ANA, by: 'Ana', memberId: ana.id },
    { type: 'resolved', fixedInNext: true, fixedAfter: 'r1', by: 'Ana' },
    { type: 'note', memberId: null },
  ])
  expect(await receiver.get(`/api/issues/1/history?cursor=${first.next}`)).toMatchObject({
    entries: [{ text: '<b>mine</b>\uFFFD\nsecond line' }],
    next: null,
  })
  expect((await ask(ana, 'GET', '/api/issues?assignee=me')).issues).toHaveLength(1)

  expect(await refusal(ana, 'POST', '/api/issues/1/notes', { text: ' ' })).toMatch(/^400/)
  expect(await refusal(ana, 'DELETE', `/api/issues/1/notes/${other.id}`)).toMatch(/^403/)
  expect(await refusal(ana, 'DELETE', `/api/issues/1/notes/${first.entries[0].id}`)).toMatch(/^404 unknown_note/)
  await ask(ana, 'DELETE', `/api/issues/1/notes/${own.id}`)
  expect((await receiver.get('/api/issues/1/history')).entries).toHaveLength(3)
})

test('a long history loses its oldest changes, and no note', async () => {
  const receiver = await alerting()
  await receiver.send(fault('a'))
  await ask(receiver, 'POST', '/api/issues/1/notes', { text: 'first' })
  const changes = Array.from({ length: 250 }, () => ({ issue_id: 1, type: 'reopened', details: '{}', created_at: 0 }))
  await receiver.store.write((tx) => tx.insertInto('history').values(changes).execute())
  await expireHistory(receiver.context)
  const { entries, next } = await receiver.get('/api/issues/1/history?limit=200')
  expect(entries.at(-1).id).toBe(52)
  expect((await receiver.get(`/api/issues/1/history?cursor=${next}`)).entries).toMatchObject([{ text: 'first' }])
})

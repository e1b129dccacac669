import { randomUUID } from 'node:crypto'
import { expect, test } from 'vitest'
import { SECOND } from '../../src/time/units.ts'
import { alerting, sendMany } from './support.ts'

/** The two reports of one failed payment. */
function failure(page = {}, server = {}) {
  const id = randomUUID()
  const request = { method: 'POST', url: '/api/pay', status: 500 }
  return {
    server: {
      id,
      name: 'RangeError',
      message: 'no postage',
      capture: 'server',
      request: { ...request, fromPage: true },
      ...server,
    },
    page: {
      message: 'Request failed with status code 500',
      capture: 'vue',
      location: 'https://shop.example/cart',
      request: { ...request, reportId: id },
      breadcrumbs: [{ type: 'click', message: 'button Pay now' }],
      clues: {},
      ...page,
    },
  }
}

const waiting = (receiver) => expect.poll(() => receiver.history('state=waiting')).toHaveLength(1)
const titles = ({ channel }) => channel.alerts.map(({ issue }) => issue.title).sort()
const [PAGE, SERVER] = [expect.stringMatching(/^POST \/api\/pay/), 'RangeError: no postage']

test.each([
  ['server', 'page'],
  ['page', 'server'],
])(
  "when the %s reports before the %s, one mail has the server's error and the user's clicks",
  async (first, second) => {
    const receiver = await alerting()
    const reports = failure()
    await receiver.send(reports[first])
    await receiver.later(2 * SECOND)
    await waiting(receiver)
    await receiver.send(reports[second])
    await receiver.drained(SECOND)

    expect(titles(receiver)).toEqual([SERVER])
    expect(receiver.channel.alerts[0].text).toMatch(/IN THE PAGE[^]*shop.example\/cart[^]*button Pay now/)
    const [server, page] = (await receiver.issues()).sort((one) => (one.title === SERVER ? -1 : 1))
    const linksOf = async ({ id }) => (await receiver.get(`/api/issues/${id}`)).linkedIssues
    expect(await linksOf(server)).toMatchObject([{ side: 'page', issue: { id: page.id } }])
    expect(await linksOf(page)).toMatchObject([{ side: 'server', issue: { id: server.id } }])
  },
)

test.each([
  ['page', PAGE],
  ['server', SERVER],
])('a report of the %s mails although the other side never comes', async (side, title) => {
  const receiver = await alerting()
  await receiver.send(failure()[side])
  await receiver.drained(5 * SECOND)
  expect(titles(receiver)).toEqual([title])
})

test("a server's error that no page caused does not wait", async () => {
  const receiver = await alerting()
  await receiver.send(failure({}, { request: { method: 'POST', url: '/api/pay', status: 500 } }).server)
  await receiver.settled()
  expect(titles(receiver)).toEqual([SERVER])
})

test('a page that handles the failure still lends its clicks', async () => {
  const receiver = await alerting()
  await receiver.send(Object.values(failure({ level: 'warning', capture: 'request' })))
  await receiver.settled()
  expect(receiver.channel.alerts).toMatchObject([{ text: expect.stringContaining('button Pay now') }])
})

test("a server's fault that has been mailed is no news in the page, though its report is not kept", async () => {
  const receiver = await alerting()
  await receiver.send(failure({}, { count: 5000 }).server)
  await receiver.drained(5 * SECOND)
  const { server, page } = failure()
  await receiver.send([server, failure().server, page])
  await receiver.settled()
  expect((await receiver.request('GET', `/api/projects/default/reports/${server.id}`)).status).toBe(404)
  expect(titles(receiver)).toEqual([SERVER])
})

test("the page mails where the server's report alerts no one", async () => {
  const receiver = await alerting()
  await receiver.send(Object.values(failure({}, { level: 'warning' })))
  await receiver.settled()
  expect(titles(receiver)).toEqual([PAGE])
})

test('two projects are linked, and each mails where their rules name different people', async () => {
  const receiver = await alerting({ projects: { api: {} }, rules: [{ project: 'api', channels: ['recorder'] }] })
  const { server, page } = failure()
  await receiver.send(server, 'api')
  await receiver.send(page)
  await receiver.drained(SECOND)
  expect(titles(receiver)).toEqual([PAGE, SERVER])
  expect(receiver.channel.alerts.find(({ issue }) => issue.project === 'api').text).not.toContain('Pay now')

  const path = `/api/issues/${(await receiver.issues())[0].id}`
  expect((await receiver.get(path)).linkedIssues).toMatchObject([{ issue: { project: 'api' } }])
  const made = await receiver.request('POST', '/api/tokens', { name: 'shop', scopes: ['read'], projects: ['default'] })
  const asReader = await receiver.request('GET', path, undefined, (await made.json()).token)
  expect((await asReader.json()).linkedIssues).toEqual([])
})

test("a page's issue that was ignored for a while alerts, although the server's is known", async () => {
  const receiver = await alerting()
  await receiver.send(Object.values(failure()))
  await receiver.settled()
  await receiver.setStatus('POST', { status: 'ignored', until: { count: 1 } })
  await receiver.send(Object.values(failure()))
  await receiver.settled()
  expect(titles(receiver)).toEqual([PAGE, SERVER])
})

test.each([
  ['is ignored', { status: 'ignored' }, PAGE],
  ['is still open', { status: 'open' }, PAGE],
  ['awaits its fix', { status: 'resolved', fixedInNext: true }, PAGE],
  ['returns too', { status: 'resolved' }, SERVER],
])("a page's issue that returns gives one mail where the server's %s", async (_name, status, title) => {
  const receiver = await alerting()
  await receiver.send(Object.values(failure()))
  await receiver.send({ message: 'started', level: 'info', release: 'r1' })
  await receiver.settled()
  await receiver.setStatus('POST', { status: 'resolved' })
  await receiver.setStatus('postage', status)
  await receiver.later(SECOND)
  await receiver.send(Object.values(failure()))
  await receiver.settled()
  expect(receiver.channel.alerts.slice(1)).toMatchObject([{ type: 'returned', issue: { title } }])
})

test('one commit makes at most a thousand links, however many pages name one failure', async () => {
  const receiver = await alerting()
  const { server, page } = failure({ level: 'info' }, { level: 'info' })
  await sendMany(receiver, 1050, (n) => ({ ...page, fingerprint: `${n}` }))
  await receiver.send(server)
  expect(await receiver.store.db.selectFrom('variant_links').selectAll().execute()).toHaveLength(1000)
})

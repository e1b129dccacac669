import { setTimeout as delay } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { alerting, fault, recorder, sendMany, testInbox } from './support.ts'

test("a project's alert does not wait for another project's queue", async () => {
  let open
  const opened = new Promise((resolve) => (open = resolve))
  const projects = []
  const channel = recorder({ send: ({ issue }) => opened.then(() => projects.push(issue.project)) })
  const receiver = await alerting({ channels: { channel }, alertsPerHour: 0, projects: { shop: {} } })
  await sendMany(receiver, 60, (index) => fault(index))
  await receiver.send(fault('down', { level: 'fatal' }), 'shop')
  open()
  await expect.poll(() => projects).toContain('shop')
  expect(projects.indexOf('shop')).toBeLessThan(15)
})

test('alerts reach a channel in order, although the database answers out of order', async () => {
  const receiver = await alerting()
  const [tables, slow] = [new Set(), new Set()]
  // The first read of each table is slow, as on a connection that has yet to open.
  receiver.store.db = receiver.store.db.withPlugin({
    transformQuery({ node, queryId }) {
      const table = JSON.stringify(node.from)
      if (!tables.has(table)) slow.add(queryId)
      tables.add(table)
      return node
    },
    transformResult: async ({ result, queryId }) => (slow.has(queryId) ? delay(100, result) : result),
  })
  await receiver.send([fault('a'), fault('b'), fault('c')])
  await expect.poll(() => receiver.channel.alerts).toHaveLength(3)
  expect(receiver.channel.alerts.map(({ issue }) => issue.title)).toEqual(['a', 'b', 'c'])
})

test.each(['Team@Shop.example', 'team@bücher.example'])(
  '%s gets one copy, while another recipient is put off',
  async (address) => {
    let refusals = 2
    const inbox = await testInbox({
      onRcptTo: ({ address }, _session, done) =>
        done(
          address.startsWith('b@') && refusals-- > 0 ? Object.assign(new Error('Later'), { responseCode: 450 }) : null,
        ),
    })
    const receiver = await alerting({ ...inbox.settings, mailTo: `${address},b@shop.example` })
    await receiver.send(fault('one'))
    await receiver.drained()
    const copies = inbox.mails.filter(({ subject }) => subject.endsWith('one')).flatMap(({ recipients }) => recipients)
    expect(copies.map((to) => to.toLowerCase())).toEqual([address.toLowerCase(), 'b@shop.example'])
  },
)

test('?pool=true leaves no connection open', async () => {
  let open = 0
  const inbox = await testInbox({ onConnect: (_session, done) => done(void open++), onClose: () => open-- })
  const receiver = await alerting({ ...inbox.settings, smtpUrl: `${inbox.settings.smtpUrl}?pool=true` })
  await receiver.send([fault('one'), fault('two')])
  await expect.poll(() => [inbox.mails.length, open]).toEqual([2, 0])
})

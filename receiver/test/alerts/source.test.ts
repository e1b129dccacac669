import { beforeAll, expect, test } from 'vitest'
import { runCli } from '../../../e2e/support/receiver.ts'
import { buildSample } from '../../../e2e/support/sample-build.ts'
import { queueSummaries } from '../../src/alerts/queue/summary.ts'
import { MINUTE } from '../../src/time/units.ts'
import { alerting, fault, recorder, testInbox } from './support.ts'

const builds = {}
beforeAll(async () => {
  builds.r1 = await buildSample()
  builds.r2 = await buildSample('export const added = () => Math.random()\n')
})

// Without maps, the component is part of what tells faults apart.
const noPrice = (release) => ({ ...builds[release].reports.noPrice, release, component: { name: `In-${release}` } })

async function upload(receiver, ...releases) {
  for (const release of releases) {
    const args = ['upload', 'dist', '--endpoint', receiver.url, '--release', release, '--keep-maps']
    expect(await runCli(args, { cwd: builds[release].root })).toMatchObject({ code: 0 })
  }
}

async function merged(receiver) {
  await expect
    .poll(async () => (await receiver.issues()).filter(({ title }) => title !== 'other'))
    .toMatchObject([{ count: 2, function: 'priceOf' }])
}

test('a rule sends the issues of a source path to its owners', async () => {
  const inbox = await testInbox()
  const receiver = await alerting({ ...inbox.settings, rules: [{ path: 'src/**', to: 'owners@shop.example' }] })
  await upload(receiver, 'r1')
  await receiver.send([noPrice('r1'), fault('other')])
  await receiver.settled()
  expect(inbox.mails.map(({ recipients }) => recipients)).toEqual([['owners@shop.example'], ['team@shop.example']])
  expect(inbox.mails[0].text).toMatch(/^src\/\S+:\d+ in priceOf$[^]*^> +\d+ \| .*price/m)
})

test('waiting mails of issues that late maps merge become one, with the repaired frames', async () => {
  const channel = recorder({ fault: 'down' })
  const receiver = await alerting({ channels: { channel } })
  await receiver.send([noPrice('r1'), noPrice('r2')])
  expect(await receiver.history()).toHaveLength(2)
  await upload(receiver, 'r1', 'r2')
  await merged(receiver)
  channel.fault = ''
  await receiver.drained()
  expect(channel.alerts).toMatchObject([{ type: 'new', text: expect.stringMatching(/^> +\d+ \| .*price/m) }])
})

test.each([
  ['open', ['new']],
  ['resolved', ['new', 'returned']],
])('a waiting mail whose issue turns out to be a known, %s one gives %j', async (status, types) => {
  const channel = recorder()
  const receiver = await alerting({ channels: { channel } })
  await upload(receiver, 'r1')
  await receiver.send(noPrice('r1'))
  await receiver.settled()
  await receiver.setStatus('TypeError', { status })
  channel.fault = 'down'
  await receiver.send(noPrice('r2'))
  await upload(receiver, 'r2')
  await merged(receiver)
  channel.fault = ''
  await receiver.drained()
  expect(channel.types).toEqual(types)
})

test('a summary counts issues that late maps merged as one', async () => {
  const receiver = await alerting({ alertsPerHour: 1 })
  await receiver.send([fault('other'), noPrice('r1'), noPrice('r2')])
  expect((await receiver.get('/api/alerts')).held).toBe(2)
  await upload(receiver, 'r1', 'r2')
  await merged(receiver)
  receiver.clock.advance(MINUTE)
  await receiver.run(queueSummaries)
  await receiver.settled()
  expect(receiver.channel.alerts[1]).toMatchObject({ type: 'summary', issueCount: 1, reportCount: 2 })
})

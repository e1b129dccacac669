import { expect, test } from 'vitest'
import { queueDigests } from '../../src/alerts/digest/schedule.ts'
import { queueWorseReleases } from '../../src/alerts/queue/releases.ts'
import { DAY, HOUR } from '../../src/time/units.ts'
import { visitedReceiver } from './support.ts'

async function typesAfterJudging(receiver) {
  await receiver.run(queueWorseReleases)
  await receiver.settled()
  return receiver.channel.types
}

test('a release that makes an old fault frequent alerts once, and names it', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(200, 'a', { total: 2, price: 4 })
  await receiver.settled()
  await receiver.later(DAY)
  await receiver.visits(50, '<b>', { total: 20, price: 1 })
  expect(await typesAfterJudging(receiver)).toEqual(['new', 'new', 'release'])
  const { subject, text, html, issues } = receiver.channel.alerts[2]
  expect(subject).toBe('[production] Release <b> is worse than a')
  expect(text).toContain('Worse than a: 42% of 50 visits failed, against 3% of 200.')
  expect(text).toContain('met in 20 visits · up from 1% of visits in a')
  expect(html).not.toContain('Release <b>')
  expect(issues).toMatchObject([{ issue: { title: 'total' } }])

  await receiver.visits(50, '<b>', { total: 20 })
  expect(await typesAfterJudging(receiver)).toHaveLength(3)
})

test.each([
  ['at once', 0, ['new']],
  ['hours later', 3 * HOUR, ['new', 'release']],
])("a verdict that comes %s after its issue's own mail", async (_name, delay, types) => {
  const receiver = await visitedReceiver()
  await receiver.visits(50, 'a')
  await receiver.visits(1, 'b', { total: 1 })
  await receiver.settled()
  await receiver.later(delay)
  await receiver.visits(49, 'b', { total: 24 })
  expect(await typesAfterJudging(receiver)).toEqual(types)
  expect((await receiver.release('b')).health.verdict).toBe('worse')
})

test.each([
  ['a canary', true, ['new', 'release']],
  ['a name that no build has', false, ['new']],
])('a worse share of the traffic from %s', async (_name, isBuilt, types) => {
  const receiver = await visitedReceiver()
  await receiver.build('a')
  await receiver.visits(200, 'a', { total: 2 })
  await receiver.settled()
  await receiver.later(DAY)
  if (isBuilt) await receiver.build('b')
  await receiver.visits(5, 'b', { total: 5 })
  await receiver.visits(20, 'a')
  expect(await receiver.release('b')).toMatchObject({ state: 'partial', health: { verdict: 'worse' } })
  expect(await typesAfterJudging(receiver)).toEqual(types)
})

test('a release that turns out worse once it is replaced sends no alert', async () => {
  const receiver = await visitedReceiver()
  await receiver.visits(100, 'a', { total: 1 })
  await receiver.settled()
  await receiver.later(DAY)
  for (const name of ['b', 'c']) await receiver.visits(50, name)
  await receiver.visits(0, 'b', { total: 25 })
  expect(await receiver.release('b')).toMatchObject({ state: 'replaced', health: { verdict: 'worse' } })
  expect(await typesAfterJudging(receiver)).toEqual(['new'])
})

test('a rule that silences an environment silences its releases', async () => {
  const receiver = await visitedReceiver({ rules: [{ environment: 'production', channels: [] }] })
  await receiver.visits(50, 'a')
  await receiver.visits(50, 'b', { total: 25 })
  expect(await typesAfterJudging(receiver)).toEqual([])
})

test('a good release is quiet, and the digest has it with the proof of its fix, although nothing failed', async () => {
  const receiver = await visitedReceiver({ digest: '0 8 * * *' })
  const nextDigest = async () => {
    receiver.clock.advance(DAY)
    await receiver.run(queueDigests)
    await receiver.settled()
    return receiver.channel.alerts.at(-1).text
  }
  await receiver.run(queueDigests)
  await receiver.visits(50, 'a', { total: 25 })
  await receiver.setStatus('total', { status: 'resolved', fixedInNext: true })
  await nextDigest()
  await receiver.visits(50, 'b')
  expect(await typesAfterJudging(receiver)).toEqual(['new', 'digest'])

  const text = await nextDigest()
  expect(text).toContain('b (live). Better than a: 0% of 50 visits failed, against 50% of 50.')
  expect(text).toContain('None in 50 visits to /cart, where 25 were expected.')
  await nextDigest()
  expect(receiver.channel.types).toEqual(['new', 'digest', 'digest'])
})

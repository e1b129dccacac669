import { expect, test } from 'vitest'
import { DAY, HOUR } from '../../src/time/units.ts'
import { testClock } from '../support/clock.ts'
import { testReceiver } from '../support/receiver.ts'

const many = (length, make) => Array.from({ length }, (_, index) => ({ message: 'x', ...make(`n${index}`) }))
const withQuotas = (quotas, now?) => testReceiver({ rateLimit: 1000, ...quotas }, now)
const taken = async (receiver, reports) => (await (await receiver.post(reports)).json()).ids?.length ?? 0
const refusals = (receiver) =>
  receiver.store.db.selectFrom('quota_refusals').select(['environment', 'quota', 'count']).execute()

test.each([
  ['newIssuesPerHour', 'fingerprint'],
  ['newReleasesPerHour', 'release'],
])('an environment uses up only its own %s, also within one batch', async (quota, field) => {
  const receiver = await withQuotas({ [quota]: 3 })
  const reports = ['staging', 'production', 'uat'].flatMap((environment) =>
    many(environment === 'staging' ? 20 : 3, (value) => ({ environment, [field]: value })),
  )
  const { ids, refused } = await (await receiver.post(reports)).json()
  expect(ids).toHaveLength(9)
  expect(refused[0].message).toMatch(/^Over the limit of 3 new \w+ an hour in the environment "staging"/)
  expect(await refusals(receiver)).toEqual([{ environment: 'staging', quota, count: 17 }])
})

test('invented environments meet a ceiling, and shut out no established one', async () => {
  const receiver = await withQuotas({ newIssuesPerHour: 2, newEnvironmentsPerHour: 0 })
  const issuesIn = (environment) => many(2, (fingerprint) => ({ environment, fingerprint }))
  await receiver.send({ message: 'x', environment: 'staging' })
  let invented = 0
  for (let name = 0; name < 40; name++) invented += await taken(receiver, issuesIn(`invented-${name}`))
  expect(invented).toBe(4 * 2 - 1)
  expect(await refusals(receiver)).toMatchObject([{ environment: '', count: 73 }])

  expect(await taken(receiver, issuesIn('staging'))).toBe(1)
  expect(await taken(receiver, issuesIn('production'))).toBe(2)
})

test('past the ceiling, an environment goes on if it is among the ten oldest, or has maps', async () => {
  const clock = testClock()
  const receiver = await withQuotas({ newIssuesPerHour: 3 }, clock.now)
  const goesOn = (environment) => taken(receiver, { message: 'x', fingerprint: `${clock.now()}`, environment })
  const reachCeiling = () => receiver.send(many(12, (name) => ({ environment: `${clock.now()}-${name}` })))
  const first = clock.now()
  await reachCeiling()
  const uploaded = { project: 'default', environment: 'uat', name: '1', created_at: first, uploaded_at: first }
  await receiver.store.write((tx) => tx.insertInto('releases').values(uploaded).execute())
  expect([await goesOn(`${first}-n9`), await goesOn(`${first}-n10`), await goesOn('uat')]).toEqual([1, 0, 1])

  clock.advance(31 * DAY)
  await reachCeiling()
  expect([await goesOn(`${clock.now()}-n0`), await goesOn(`${first}-n9`)]).toEqual([1, 0])
})

test('previews, however old, do not shut out an environment that is named like production', async () => {
  const receiver = await withQuotas({ newIssuesPerHour: 3 })
  await receiver.send(many(11, (name) => ({ environment: `preview-${name}` })))
  await receiver.send({ message: 'x', environment: 'prod' })
  const goesOn = (environment) => taken(receiver, { message: 'x', fingerprint: 'new', environment })
  expect([await goesOn('preview-n10'), await goesOn('prod')]).toEqual([0, 1])
})

test("invented environments don't keep out production's first report", async () => {
  const receiver = await withQuotas({ newEnvironmentsPerHour: 2 })
  expect(
    await taken(
      receiver,
      many(5, (environment) => ({ environment })),
    ),
  ).toBe(2)
  await receiver.send({ message: 'x' })
})

test('one alert a day tells of a quota that goes on refusing', async () => {
  const clock = testClock()
  const receiver = await withQuotas({ newIssuesPerHour: 1 }, clock.now)
  const alerts = () => receiver.store.db.selectFrom('alerts').select('id').where('issue_id', 'is', null).execute()
  const overflow = () => receiver.post(many(3, (name) => ({ level: 'info', fingerprint: name + clock.now() })))
  for (const wait of [0, 1, HOUR]) {
    clock.advance(wait)
    await overflow()
  }
  expect([(await alerts()).length, (await refusals(receiver))[0].count]).toEqual([1, 7])
  clock.advance(DAY)
  await overflow()
  expect([(await alerts()).length, (await refusals(receiver))[0].count]).toEqual([2, 2])
  clock.advance(DAY)
  await receiver.expire()
  expect(await refusals(receiver)).toEqual([])
})

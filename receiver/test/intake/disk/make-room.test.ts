import { expect, test } from 'vitest'
import { makeRoom } from '../../../src/intake/disk/make-room.ts'
import { expireMeasurements } from '../../../src/performance/expire.ts'
import { DAY, HOUR } from '../../../src/time/units.ts'
import { alerting, fault, recorder, sendMany } from '../../alerts/support.ts'
import { releasesReceiver } from '../../releases/support.ts'

const BOT = { userAgent: 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)' }

/** Deletes until `isOver`, or until nothing more can go. */
function deleteUntil(context, isOver = async () => false, bytes = Number.MAX_SAFE_INTEGER) {
  return makeRoom(context, expireMeasurements, { projects: ['default'], bytes, isOver })
}

/** Each issue's title, with its count and the size of its sample. */
async function survey(receiver, filters = {}) {
  const lines = []
  for (const { id, title, count } of await receiver.issues({ sort: 'firstSeen', ...filters }))
    lines.push(`${title} ${count}/${(await receiver.get(`/api/issues/${id}/reports`)).reports.length}`)
  return lines.sort().join(', ')
}

test("spare reports go first, then noise and previews, then the last reports, and a member's decisions last", async () => {
  const receiver = await alerting({ retentionDays: 10 })
  await receiver.send(fault('long ignored'))
  await receiver.settled()
  await receiver.setStatus('long ignored', { status: 'ignored' })
  receiver.clock.advance(9 * DAY)
  const inPreview = { environment: 'preview' }
  await receiver.send([fault('once'), fault('muted', inPreview), fault('preview', inPreview), fault('bot', BOT)])
  await sendMany(receiver, 60, () => fault('busy'))
  await receiver.settled()
  await receiver.setStatus('muted', { status: 'ignored' })
  receiver.clock.advance(2 * DAY)

  const stages = new Set()
  await deleteUntil(receiver.context, async () => !stages.add(await survey(receiver)))
  stages.add(await survey(receiver))
  expect([...stages]).toEqual([
    'bot 1/1, busy 60/60, long ignored 1/1, muted 1/1, once 1/1, preview 1/1',
    'bot 1/1, busy 60/2, long ignored 1/1, muted 1/1, once 1/1, preview 1/1',
    'busy 60/2, long ignored 1/1, muted 1/1, once 1/1',
    'busy 60/0, long ignored 1/0, muted 1/0, once 1/0',
    'busy 60/0, muted 1/0, once 1/0',
  ])

  await receiver.send([fault('busy'), fault('once')])
  expect(await survey(receiver)).toBe('busy 61/1, muted 1/0, once 2/1')
})

test("users' latest reports go before any issue, and their pages say so", async () => {
  const receiver = await alerting()
  await receiver.send(fault('preview', { environment: 'preview' }))
  await sendMany(receiver, 300, (id) => fault('busy', { user: { id } }))
  const story = () => receiver.get('/api/projects/default/users/5/reports')
  await deleteUntil(receiver.context, async () => (await story()).reports.length === 0)
  expect(await story()).toMatchObject({ reports: [], notKept: [{ issueId: 2 }] })
  expect(await survey(receiver)).toBe('busy 300/2, preview 1/1')
})

test("a flood in a preview costs its own issues, and none of production's reports", async () => {
  const receiver = await alerting()
  await receiver.send([fault('twice'), fault('twice'), fault('once', { environment: 'prod' })])
  await receiver.settled()
  receiver.clock.advance(HOUR)
  await sendMany(receiver, 60, (n) => fault(n, { environment: 'qa', level: 'info' }))
  await deleteUntil(receiver.context, undefined, 30_000)
  expect((await receiver.issues({ environment: 'qa' })).length).toBeLessThan(50)
  expect(await survey(receiver, { environment: 'production' })).toBe('twice 2/2')
  expect(await survey(receiver, { environment: 'prod' })).toBe('once 1/1')
})

test('an alert that waits keeps its report', async () => {
  const channel = recorder({ fault: 'down' })
  const receiver = await alerting({ channels: { channel } })
  await receiver.send(fault('untold'))
  await deleteUntil(receiver.context)
  channel.fault = ''
  await receiver.drained()
  expect(channel.alerts).toMatchObject([{ type: 'new', report: { message: 'untold' } }])
})

test("production's maps stay if they are in use, were used last or are the newest", async () => {
  const { upload, frameIn, list, clock, context } = await releasesReceiver()
  for (let release = 1; release <= 5; release++) {
    clock.now += HOUR
    await upload({ release: `${release}` }, `app${release}`)
  }
  const withMaps = async () =>
    (await list())
      .filter(({ fileCount }) => fileCount > 0)
      .map(({ name }) => name)
      .sort()
  for (const release of ['1', '2', '3']) {
    await frameIn({ release }, `app${release}`)
    clock.now += 12 * DAY
  }
  await deleteUntil(context)
  expect(await withMaps()).toEqual(['2', '3', '5'])

  clock.now += 100 * DAY
  await deleteUntil(context)
  expect(await withMaps()).toEqual(['3', '5'])
})

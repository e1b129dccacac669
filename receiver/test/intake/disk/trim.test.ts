import { expect, test } from 'vitest'
import { trim } from '../../../src/intake/disk/trim.ts'
import { expireMeasurements } from '../../../src/performance/expire.ts'
import { DAY, HOUR } from '../../../src/time/units.ts'
import { alerting, fault, recorder, sendMany } from '../../alerts/support.ts'
import { releasesReceiver } from '../../releases/support.ts'

const BOT = { userAgent: 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)' }

async function trimFully(context, excess) {
  while (await trim(context, expireMeasurements, excess));
}

/** Each issue's title, with its count and the size of its sample. */
async function survey(receiver, filters = {}) {
  const lines = []
  for (const { id, title, count } of await receiver.issues({ sort: 'firstSeen', ...filters }))
    lines.push(`${title} ${count}/${(await receiver.get(`/api/issues/${id}/reports`)).reports.length}`)
  return lines.sort().join(', ')
}

test('spare samples go first, then noise, lone reports and closed issues; open issues keep their counts', async () => {
  const receiver = await alerting()
  await receiver.send([fault('once'), fault('fixed'), fault('muted'), ...Array(4).fill(fault('bot', BOT))])
  await sendMany(receiver, 60, () => fault('busy'))
  await sendMany(receiver, 60, () => fault('muted'))
  await receiver.settled()
  await receiver.setStatus('fixed', { status: 'resolved' })
  await receiver.setStatus('muted', { status: 'ignored' })
  receiver.clock.advance(2 * DAY)
  await receiver.send(fault('muted'))

  const stages = new Set()
  await trimFully(receiver.context, async () => stages.add(await survey(receiver)).size)
  expect([...stages]).toEqual([
    'bot 4/4, busy 60/60, fixed 1/1, muted 62/62, once 1/1',
    'bot 4/4, busy 60/60, fixed 1/1, muted 62/12, once 1/1',
    'bot 4/2, busy 60/22, fixed 1/1, muted 62/2, once 1/1',
    'bot 4/2, busy 60/2, fixed 1/1, muted 62/2, once 1/1',
    'busy 60/2, fixed 1/1, muted 62/2, once 1/1',
    'busy 60/2, fixed 1/0, muted 62/0, once 1/0',
    'busy 60/2, muted 62/0, once 1/0',
    'busy 60/0, muted 62/0, once 1/0',
  ])

  await receiver.send([fault('busy'), fault('once')])
  expect(await survey(receiver)).toBe('busy 61/1, muted 62/0, once 2/1')
  const stored = await receiver.store.db.selectFrom('issues').select('stored_reports').orderBy('title').execute()
  expect(stored.map((row) => row.stored_reports)).toEqual([1, 0, 1])
})

test("a flood that goes on during trimming costs its own reports, and not production's", async () => {
  const receiver = await alerting()
  await receiver.send([fault('twice'), fault('twice'), fault('once', { environment: 'prod' })])
  await receiver.settled()
  receiver.clock.advance(HOUR)
  let sent = 0
  const flood = () =>
    sendMany(receiver, 60, () => fault('flood', { environment: 'qa', level: 'info', fingerprint: sent++ }))
  await flood()
  await trimFully(receiver.context, async () => {
    const { length } = await receiver.store.db.selectFrom('reports').select('id').execute()
    if (sent < 600) await flood()
    return length - 63
  })
  expect(sent).toBe(600)
  expect(await survey(receiver, { environment: 'production' })).toBe('twice 2/2')
  expect(await survey(receiver, { environment: 'prod' })).toBe('once 1/1')
})

test("long lists of tags' values and stale lists of missing maps go before any issue's last reports", async () => {
  const receiver = await alerting()
  const { db } = receiver.store
  await sendMany(receiver, 600, (n) => fault('tagged', { tags: { order: `${n}`, plan: 'pro' } }))
  for (let release = 0; release < 102; release++) {
    receiver.clock.advance(1000)
    await receiver.send(fault('unmapped', { release, stack: 'at e (https://shop.example/app.js:1:1)' }))
  }
  await receiver.settled()
  const column = async (table, name) => (await db.selectFrom(table).select(name).execute()).map((row) => row[name])
  await trimFully(receiver.context, async () => Number((await column('variant_tag_keys', 'key')).length > 1))

  expect(await survey(receiver)).toBe('tagged 600/2, unmapped 102/102')
  const releases = (await column('missing_maps', 'release')).map(Number)
  expect([releases.length, Math.min(...releases)]).toEqual([100, 2])
  expect(await column('variant_tags', 'value')).toEqual(['pro'])
  await receiver.send(fault('tagged', { tags: { order: 'next' } }))
  expect(await receiver.issues({ tag: 'order:next' })).toMatchObject([{ count: 601 }])
})

test('the stalest noise goes first', async () => {
  const receiver = await alerting()
  await receiver.send(fault('recent', BOT))
  await sendMany(receiver, 25, (index) => fault(`stale ${index}`, BOT))
  receiver.clock.advance(HOUR)
  await receiver.send(fault('recent', BOT))
  await trimFully(receiver.context, async () => Number((await receiver.issues()).length > 10))
  expect(await survey(receiver)).toBe('recent 2/2')
})

test('an alert that waits keeps its report', async () => {
  const channel = recorder({ fault: 'down' })
  const receiver = await alerting({ channels: { channel } })
  await receiver.send(fault('untold'))
  await trimFully(receiver.context, async () => 1)
  channel.fault = ''
  await receiver.drained()
  expect(channel.types).toEqual(['new'])
})

test('maps stay unless they are idle for a month and behind ten newer uploads', async () => {
  const { upload, frameIn, list, clock, context } = await releasesReceiver()
  for (let release = 1; release <= 12; release++) {
    clock.now += HOUR
    await upload({ release: `${release}` }, `app${release}`)
  }
  const withMaps = async () => (await list()).filter(({ fileCount }) => fileCount > 0).map(({ name }) => name)
  clock.now += 29 * DAY
  await frameIn({ release: '1' }, 'app1')
  await trimFully(context, async () => 1)
  expect(await withMaps()).toHaveLength(12)

  clock.now += 2 * DAY
  await trimFully(context, async () => 1)
  expect(await withMaps()).toEqual(['12', '11', '10', '9', '8', '7', '6', '5', '4', '3', '1'])
})

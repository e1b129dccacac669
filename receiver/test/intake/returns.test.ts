import { expect, test } from 'vitest'
import { compareVersions } from '../../src/releases/version.ts'
import { DAY } from '../../src/time/units.ts'
import { alerting, sendMany } from '../alerts/support.ts'

async function resolved(change, releases = ['1.0.0']) {
  const receiver = await alerting()
  for (const release of releases) await receiver.send({ message: 'no total', release })
  await receiver.setStatus('no total', { status: 'resolved', ...change })
  const status = async () => (await receiver.get('/api/issues/1')).status
  return {
    ...receiver,
    ship: (release) => receiver.send({ message: 'all is well', level: 'info', release }),
    /** The issue's status after so many reports. */
    async after(count, release, fields = (index) => ({ user: { id: index } })) {
      await sendMany(receiver, count, (index) => ({ message: 'no total', release, ...fields(index) }))
      return status()
    },
  }
}

const loadedAt = (time) => ({ breadcrumbs: [{ type: 'route', message: '/', time: Date.UTC(2026, 5, 1) + time }] })

test('with no visits, after a rollback, many users bring an issue back once, and one old tab does not', async () => {
  const receiver = await resolved({ fixedIn: '1.1.0' })
  await receiver.ship('1.1.0')
  expect(await receiver.after(300, '1.0.0', () => ({ user: { id: 'ana' } }))).toBe('resolved')
  expect(await receiver.after(10, '1.0.0')).toBe('resolved')
  expect(await receiver.after(300, '1.0.0')).toBe('open')
  expect((await receiver.history()).map(({ type }) => type)).toEqual(['new', 'returned'])
})

test('where the app names no users, each load of the page counts as one', async () => {
  const receiver = await resolved({ fixedIn: '1.1.0' })
  await receiver.ship('1.1.0')
  expect(await receiver.after(100, '1.0.0', () => loadedAt(0))).toBe('resolved')
  expect(await receiver.after(30, '1.0.0', loadedAt)).toBe('open')
})

test('a fix in a later version waits for it, however many meet the fault before', async () => {
  const receiver = await resolved({ fixedIn: '2.0.0' })
  expect([await receiver.after(300, '1.1.0'), await receiver.after(1, '2.0.1')]).toEqual(['resolved', 'open'])
})

test('a stray version changes nothing', async () => {
  const receiver = await resolved({}, ['1.0.0', '999.9.9'])
  expect(await receiver.get('/api/issues/1')).toMatchObject({ fixedIn: '1.0.0' })
  expect(await receiver.after(1, '1.0.0')).toBe('open')
  await receiver.setStatus('no total', { status: 'resolved', fixedInNext: true })
  expect(await receiver.get('/api/issues/1')).toMatchObject({ fixedAfter: '1.0.0' })
  expect([await receiver.after(1, '1.0.0'), await receiver.after(1, '1.0.1')]).toEqual(['resolved', 'open'])
})

test('a commit that never ships by itself is taken to be in the next release', async () => {
  const receiver = await resolved({ fixedIn: 'f1f1f1f' }, ['a1a1a1a'])
  receiver.clock.advance(DAY)
  expect([await receiver.after(50, 'a1a1a1a'), await receiver.after(1, 'b2b2b2b')]).toEqual(['resolved', 'open'])
})

test('where releases have no names, the next one is refused with the reason, and the usual choice still returns', async () => {
  const receiver = await resolved({ fixedInNext: 'auto' }, [undefined])
  expect(await receiver.after(1, undefined)).toBe('open')
  const answer = await receiver.request('PATCH', '/api/issues', { ids: [1], status: 'resolved', fixedInNext: true })
  expect([answer.status, (await answer.json()).error.message]).toEqual([
    409,
    expect.stringContaining('names a release'),
  ])
  expect(await receiver.issues()).toMatchObject([{ status: 'open' }])
})

test('a fix in the next release waits for that release, however many meet the fault before it', async () => {
  const receiver = await resolved({ fixedInNext: true }, ['a1a1a1a', 'b2b2b2b'])
  expect(await receiver.get('/api/issues/1')).toMatchObject({ fixedIn: null, fixedInNext: true })
  expect([await receiver.after(300, 'b2b2b2b'), await receiver.after(1, 'a1a1a1a')]).toEqual(['resolved', 'resolved'])
  expect(await receiver.after(1, 'c3c3c3c')).toBe('open')
  expect(await receiver.get('/api/issues/1')).toMatchObject({ fixedInNext: false })
})

test('a next release that is rolled back brings its issue back', async () => {
  const receiver = await resolved({ fixedInNext: true }, ['a1a1a1a'])
  await receiver.ship('b2b2b2b')
  expect([await receiver.after(1, 'a1a1a1a'), await receiver.after(30, 'a1a1a1a')]).toEqual(['resolved', 'open'])
})

test.each([{ status: 'ignored' }, { status: 'resolved', fixedIn: '2' }])(
  'fixedInNext is refused with %j',
  async (change) => {
    const receiver = await resolved({})
    const answer = await receiver.request('PATCH', '/api/issues', { ids: [1], fixedInNext: true, ...change })
    expect((await answer.json()).error.message).toContain('fixedInNext')
  },
)

test('versions go by their numbers, in whatever order they were first seen', async () => {
  const receiver = await resolved({}, ['1.10.0', '1.9.0'])
  expect(await receiver.get('/api/issues/1')).toMatchObject({ fixedIn: '1.10.0' })
  expect([await receiver.after(1, '1.2.0'), await receiver.after(1, '1.10.1')]).toEqual(['resolved', 'open'])
})

test.each([
  ['1.9.0', '1.10.0', -1],
  ['v1.2', '1.2.0', 0],
  ['1.2', '1.2.1', -1],
  ['shop@2.0.0-rc.2', 'shop@2.0.0-rc.10', -1],
  ['2.0.0-beta.1+f00d', '2.0.0', -1],
  ['2026.09.30', '2026.10.01', -1],
  ['1.0.0-9f8e7d6', '1.0.0-1a2b3c4', 0],
  ['shop@1.0.0', 'admin@2.0.0', 0],
  ['1234567', '7654321', 0],
  ['1.0.0+9', '1.0.0+10', -1],
  ['1.0 (9)', '1.0 (10)', -1],
  ['v1.2.0-9-gabc1234', 'v1.2.0-10-g1234abc', -1],
  ['2.0.0-SNAPSHOT', '2.0.0', -1],
  ['2.0.0-preview.3', '2.0.0', -1],
  ['build-99', 'build-100', -1],
  ['v9', 'v10', -1],
  ['pr-12', 'pr-9', 0],
  ['31.12.2026', '01.01.2027', 0],
])('%s against %s is %i', (one, other, order) => {
  expect([Math.sign(compareVersions(one, other)), Math.sign(compareVersions(other, one))]).toEqual([order, 0 - order])
})

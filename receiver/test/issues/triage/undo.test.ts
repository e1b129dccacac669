import { expect, test } from 'vitest'
import { HOUR, toIso } from '../../../src/time/units.ts'
import { alerting, fault } from '../../alerts/support.ts'
import { ask, refusal } from './support.ts'

const UNDO = '/api/issues/undo'
const patch = (receiver, change, ids = [1]) => ask(receiver, 'PATCH', '/api/issues', { ids, ...change })

test('any change is undone to the very state before it, and a retry adds nothing', async () => {
  const receiver = await alerting()
  await receiver.send(fault('a', { release: 'r1' }))
  const states = [
    { status: 'resolved', fixedInNext: true },
    { status: 'resolved', fixedIn: 'r9', assignee: 'ada@shop.example' },
    { status: 'ignored', until: { count: 5, time: toIso(receiver.clock.now() + 99 * HOUR) } },
    { status: 'ignored', assignee: null },
    { status: 'open' },
  ]
  const read = () => Promise.all(['', '/history'].map((part) => receiver.get(`/api/issues/1${part}`)))
  for (const first of states) {
    await patch(receiver, first)
    for (const second of states.filter((state) => state !== first)) {
      const [before] = await read()
      receiver.clock.advance(HOUR)
      const { changes } = await patch(receiver, second)
      await ask(receiver, 'POST', UNDO, { changes })
      const undone = await read()
      expect(undone[0], JSON.stringify([first, second])).toEqual(before)
      await ask(receiver, 'POST', UNDO, { changes })
      expect(await read()).toEqual(undone)
    }
  }
})

test('an issue that has changed again stays, and the others are undone', async () => {
  const receiver = await alerting()
  await receiver.send([fault('a'), fault('b')])
  const { changes } = await patch(receiver, { status: 'ignored' }, [1, 2])
  await patch(receiver, { status: 'resolved' }, [1])
  await patch(receiver, { assignee: 'ada@shop.example' }, [2])
  expect(await refusal(receiver, 'POST', UNDO, { changes })).toMatch(/^409.*Issue 1 has changed again/)
  expect(await receiver.issues()).toMatchObject([
    { status: 'open', assignee: 'ada@shop.example' },
    { status: 'resolved' },
  ])

  const impossible = [{ ...changes[0], before: { ...changes[0].before, status: 'resolved' } }]
  expect(await refusal(receiver, 'POST', UNDO, { changes: impossible })).toMatch(/^400.*before: expected what PATCH/)
})

test('a note is stored once for its key, and a merged issue is found by its id and words', async () => {
  const receiver = await alerting()
  await receiver.send([fault('kept'), fault('no invoice')])
  const add = (key) => ask(receiver, 'POST', '/api/issues/1/notes', { text: 'Seen', key })
  const ids = [await add('a'), await add('a'), await add('b'), await add(), await add()].map(({ id }) => id)
  expect(new Set(ids).size).toBe(4)

  await ask(receiver, 'POST', '/api/issues/1/merge', { ids: [2] })
  for (const search of ['#2', 'invoice no']) expect(await receiver.issues({ search })).toMatchObject([{ id: 1 }])
  expect(await receiver.issues({ search: 'title' })).toEqual([])
})

import { setImmediate as nextTurn } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createWriter } from '../../../src/platform/storage/group-commit.ts'

test('heavy items get a commit each, and light ones do not wait behind them', async () => {
  const groups = []
  const writer = createWriter(
    async (items: string[]) => (groups.push(items), items),
    (item) => (item.startsWith('heavy') ? 1000 : 1),
  )
  const items = ['heavy 1', 'heavy 2', 'light 1', 'heavy 3', 'light 2']
  expect(await Promise.all(items.map(writer.add))).toEqual(items)
  expect(groups).toEqual([['heavy 1', 'light 1', 'light 2'], ['heavy 2'], ['heavy 3']])
})

/** A writer on a stopped clock, which only its commits move, by 10 ms each. */
function slowWriter(weight = 1) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
  onTestFinished(() => void vi.useRealTimers())
  const groups = []
  const writer = createWriter(
    async (items: string[]) => (groups.push(items), vi.advanceTimersByTime(10), items),
    () => weight,
  )
  return { groups, add: writer.add }
}

async function idleTurns() {
  for (let turn = 0; turn < 20; turn++) await nextTurn()
}

test('a lone sender never waits for company', async () => {
  const { groups, add } = slowWriter()
  for (const item of ['a', 'b', 'c']) await add(item)
  expect(groups).toEqual([['a'], ['b'], ['c']])
})

test('a wait whose end passes while it is set up is not negative, which Node 24 warns of', async () => {
  // No fake timers here: restoring a spy on one would bring it back for the files that follow.
  onTestFinished(() => void vi.restoreAllMocks())
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0)
  const { add } = createWriter(
    async (items: string[]) => (clock.mockReturnValue(10), items),
    () => 1,
  )
  await Promise.all([add('a1'), add('b1')])
  const timers = vi.spyOn(globalThis, 'setTimeout')
  clock.mockReturnValueOnce(19.9).mockReturnValue(20.1)
  await add('a2')
  expect(timers).toHaveBeenCalledWith(expect.any(Function), 0)
})

test('a full group does not wait either', async () => {
  const { groups, add } = slowWriter(200)
  await Promise.all([...'abcdef'].map(add))
  expect(groups.map((group) => group.join(''))).toEqual(['ab', 'cd', 'ef'])
})

test('a group waits to be as large as the last, for as long as that took', async () => {
  const { groups, add } = slowWriter()
  await Promise.all([add('a1'), add('b1')])
  const early = add('a2')
  await idleTurns()
  await Promise.all([early, add('b2')])

  const alone = add('a3')
  vi.advanceTimersByTime(9)
  await idleTurns()
  expect(groups).toHaveLength(2)
  vi.advanceTimersByTime(1)
  await alone
  expect(groups).toEqual([['a1', 'b1'], ['a2', 'b2'], ['a3']])
})

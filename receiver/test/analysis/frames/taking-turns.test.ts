import { setImmediate as nextTurn } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { createPositionBatcher } from '../../../src/analysis/frames/thread/batch-positions.ts'

/** A worker that has time for two positions in each job. It notes their lines. */
function slowBatcher(read = async () => new Uint8Array(1)) {
  const jobs = []
  async function ask({ key, positions, files }) {
    await nextTurn()
    if (key === 'unloaded' && !files) return { type: 'needs-files' }
    const lines = positions.slice(0, 2).map(({ line }) => line)
    jobs.push(lines.join())
    return { type: 'located', results: lines.map((line) => ({ line })) }
  }
  const locate = createPositionBatcher({ read }, { inTurn: (task) => nextTurn().then(() => task(ask)) })
  function report(address, key, lines) {
    const asker = { address, report: {} }
    return Promise.all(lines.map(async (line) => (await locate(asker, {}, key, { line, column: 1 })).line))
  }
  return { jobs, report }
}

test('addresses take turns at one map, and so do the reports of each', async () => {
  const { jobs, report } = slowBatcher()
  const asked = [
    [10, 11, 12],
    [20, 21],
    [30, 31],
  ]
  expect(await Promise.all(asked.map((lines, index) => report('aab'[index], 'map', lines)))).toEqual(asked)
  expect(jobs).toEqual(['10,30', '31,20', '21,11', '12'])
})

test("an address's many maps hold up another's for one job", async () => {
  const { jobs, report } = slowBatcher()
  await Promise.all([...[1, 2, 3].map((line) => report('a', `map ${line}`, [line])), report('b', 'own', [9])])
  expect(jobs.slice(0, 2)).toEqual(['1', '9'])
})

test('a position is looked up once for all who wait, and a map that fails to come fails only its own', async () => {
  const { jobs, report } = slowBatcher(() => Promise.reject(new Error('no database')))
  const outcomes = await Promise.allSettled([
    report('a', 'unloaded', [1]),
    report('a', 'map', [2]),
    report('b', 'map', [2]),
  ])
  expect(outcomes).toMatchObject([{ reason: { message: 'no database' } }, { value: [2] }, { value: [2] }])
  expect(jobs).toEqual(['2'])
})

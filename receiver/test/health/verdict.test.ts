import { describeHealth } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { judge } from '../../src/health/verdict.ts'

const LIFETIMES = 2000

/** A linear congruential generator, of which only the high bits matter here. */
function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32
}

/** The share of lifetimes in which a release gets a verdict, if it is judged after every visit. */
function shareEverJudged(verdict, [sizeBefore, shareBefore], [size, share], lifetimes = LIFETIMES) {
  const random = seeded(28)
  let judged = 0
  for (let lifetime = 0; lifetime < lifetimes; lifetime++) {
    const before = { size: sizeBefore, failed: 0 }
    for (let visit = 0; visit < sizeBefore; visit++) before.failed += Number(random() < shareBefore)
    const own = { size: 0, failed: 0 }
    let isJudged = false
    while (!isJudged && own.size++ < size) {
      own.failed += Number(random() < share)
      isJudged = judge(own, before) === verdict
    }
    judged += Number(isJudged)
  }
  return judged / lifetimes
}

test.each([
  [5000, 0.02],
  [5000, 0.002],
  [5000, 0.3],
  [200, 0.1],
])('after %i visits of which %f fail, an equal release is called worse in under 1 of 100 lifetimes', (size, share) => {
  expect(shareEverJudged('worse', [size, share], [5000, share], 1000)).toBeLessThan(0.01)
})

test('a rise from 2% to 10% is caught within 200 visits in 9 of 10 lifetimes, and seldom called the same', () => {
  expect(shareEverJudged('worse', [5000, 0.02], [200, 0.1])).toBeGreaterThan(0.9)
  expect(shareEverJudged('same', [5000, 0.02], [200, 0.1])).toBeLessThan(0.02)
})

test('a stark change is judged with 50 visits a side, and so is its fix', () => {
  expect(shareEverJudged('worse', [50, 0.02], [50, 0.5])).toBeGreaterThan(0.99)
  expect(shareEverJudged('better', [50, 0.5], [50, 0.02])).toBeGreaterThan(0.99)
})

test.each([
  ['unknown', [0, 0], [5000, 0]],
  ['unknown', [50, 50], [0, 0]],
  ['unknown', [2, 2], [5000, 0]],
  ['unknown', [20, 0], [5000, 0]],
  ['same', [60, 0], [60, 0]],
  ['same', [100, 10], [100, 10]],
  ['same', [50, 50], [50, 50]],
  ['same', [1e6, 21_000], [1e6, 20_000]],
  ['worse', [50, 10], [50, 0]],
  ['better', [50, 0], [50, 10]],
])('%s is the verdict on visits and failures of %j, after %j', (verdict, own, before) => {
  const sample = ([size, failed]) => ({ size, failed })
  expect(judge(sample(own), sample(before))).toBe(verdict)
})

test('a release that was found worse stays so until its share is back', () => {
  const before = { size: 1000, failed: 20 }
  expect([5, 2].map((failed) => judge({ size: 100, failed }, before, true))).toEqual(['worse', 'unknown'])
})

test('a verdict is worded with both shares', () => {
  const health = { visits: 200, failedVisits: 25, verdict: 'worse' }
  expect(describeHealth({ health, previous: { name: '1.4.0', visits: 5000, failedVisits: 21 } })).toBe(
    'Worse than 1.4.0: 13% of 200 visits failed, against 0.42% of 5,000.',
  )
})

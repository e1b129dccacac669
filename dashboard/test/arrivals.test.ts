import { expect, test } from 'vitest'
import { absorb, insert } from '../src/issues/arrivals.ts'

const issue = (id, count) => ({ id, count })

test('a row whose count overtakes another changes where it stands', () => {
  expect(absorb([issue(1, 9), issue(2, 5)], [issue(2, 12), issue(1, 9)], 'count')).toEqual([issue(1, 9), issue(2, 12)])
})

test('an issue that would push rows down waits, and one that belongs below them follows at once', () => {
  expect(absorb([issue(1, 9), issue(2, 5)], [issue(1, 9), issue(3, 7), issue(2, 5), issue(4, 1)], 'count')).toEqual([
    issue(1, 9),
    issue(2, 5),
    issue(4, 1),
  ])
})

test('an empty list has nothing to push', () => {
  expect(absorb([], [issue(1, 1)], 'count')).toEqual([issue(1, 1)])
})

test('arrivals take their places once, and leave the order of the rows alone', () => {
  const rows = [issue(1, 5), issue(2, 12), issue(5, 2)]
  const ids = insert(rows, [issue(3, 20), issue(2, 12), issue(4, 3), issue(6, 1)], 'count').map(({ id }) => id)
  expect(ids).toEqual([3, 1, 2, 4, 5, 6])
})

test('by people, anonymous visits count too', () => {
  const rows = [{ id: 1, users: 3 }]
  expect(insert(rows, [{ id: 2, users: 1, anonymousVisits: 5 }], 'users').map(({ id }) => id)).toEqual([2, 1])
})

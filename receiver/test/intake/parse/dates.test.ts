import { expect, test } from 'vitest'
import { normaliseTime } from '../../../src/intake/parse/dates.ts'

const twoDigits = (most) => Array.from({ length: most + 1 }, (_, number) => String(number).padStart(2, '0'))

test('a time that looks as ours do is kept as written only where reading it would give the same', () => {
  const days = twoDigits(13).flatMap((month) => twoDigits(32).map((day) => `${month}-${day}`))
  for (const year of [2027, 2028])
    for (const day of days)
      for (const clock of ['23:59:59', '24:00:00', '00:60:00', '00:00:60']) {
        const text = `${year}-${day}T${clock}.000Z`
        expect(normaliseTime(text, 0), text).toBe(new Date(text).toJSON() ?? undefined)
      }
})

test("a wrong clock's shift moves it", () => {
  expect(normaliseTime('2027-03-01T00:00:00.000Z', -1)).toBe('2027-02-28T23:59:59.999Z')
})

import { WORD } from '@vue-witness/protocol'

const DAY = 86_400_000
/** The years 2001 and 2096. */
const PAST = 1e12
const FUTURE = 4e12
/** More digits would lose their precision. */
const MAX_DIGITS = 15
/** An 11-digit stand-in begins with 13, so that Chinese forms accept it as a mobile number. */
const MOBILE = 13e9

export interface StandIns {
  /** Replaces each word and date of a text. Spaces, punctuation and lengths stay, so an address is still an address. */
  replace(text: string): string
  /** Whether a word has been replaced. */
  has(word: string): boolean
}

/**
 * The same word always gets the same stand-in, so an id in an answer still matches the URL that the app makes of it.
 * Stand-ins come from counters. A hash would give a name away to whoever guesses it.
 */
export function createStandIns(): StandIns {
  const given = new Map<string, string>()
  const counts: Record<string, number> = {}

  function standInFor(original: string, kind: string, make: (count: number) => string): string {
    if (!given.has(original)) given.set(original, make((counts[kind] = (counts[kind] ?? 0) + 1)))
    return given.get(original)!
  }

  /** A date stays in the past or in the future, since apps check whether something has expired. */
  function replaceDate(day: string, time = ''): string {
    const start = Date.parse(day) > Date.now() ? FUTURE : PAST
    const make = (count: number) => new Date(start + count * DAY).toJSON().slice(0, day.length).replace(/-/g, day[4]!)
    return standInFor(day, 'date', make) + time.replace(/\d/g, '0')
  }

  function replaceWord(word: string): string {
    const { length } = word
    if (word === '0') return word
    // As a time in seconds or milliseconds, a number that starts with 2 has not expired.
    if (/^\d+$/.test(word))
      return standInFor(word, `${length}`, (count) =>
        `${(length === 11 ? MOBILE : 2 * 10 ** (Math.min(length, MAX_DIGITS) - 1)) + count}`.padEnd(length, '0'),
      )
    // The count is written in letters other than the x that pads it.
    const letters = standInFor(word.toLowerCase(), `x${length}`, (count) =>
      count
        .toString(25)
        .replace(/\d/g, (digit) => 'pqrstuvwyz'[+digit]!)
        .padStart(length, 'x'),
    )
    return /^[^a-z]*[A-Z][^a-z]*$/.test(word) ? letters.toUpperCase() : letters
  }

  const parts = RegExp(`(\\d{4}[-/]\\d\\d[-/]\\d\\d)([T ]\\d\\d:[\\d:.+-]+Z?)?|${WORD.source}`, 'g')
  return {
    replace: (text) => text.replace(parts, (word, day, time) => (day ? replaceDate(day, time) : replaceWord(word))),
    has: (word) => given.has(word.toLowerCase()),
  }
}

import { formatRelease } from '@vue-witness/protocol'

export { formatRelease }

const LOCALE = 'en'
const compact = new Intl.NumberFormat(LOCALE, { notation: 'compact', maximumFractionDigits: 1 })
/** Each is used from its `least` number on. Days go far, since a token of 90 days is not one of two months. */
const AGE_UNITS: [seconds: number, name: string, least: number][] = [
  [365 * 86_400, 'y', 1],
  [30.4 * 86_400, 'mo', 4],
  [86_400, 'd', 1],
  [3600, 'h', 1],
  [60, 'min', 1],
]

export function formatNumber(value: number): string {
  return value.toLocaleString(LOCALE)
}

/** Exact for as long as it is short: `9,999`, then `10K`. */
export function formatCount(value: number): string {
  return value < 10_000 ? formatNumber(value) : compact.format(value)
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`
}

/** For a picker. An object would put names that are numbers in ascending order. */
export function releaseOptions(names: string[]): Map<string, string> {
  return new Map(names.map((name) => [name, formatRelease(name)]))
}

/** In the reader's own time zone and order. */
export function formatTime(time: string | number, timeStyle: 'short' | 'long' = 'short'): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle })
}

export function formatAge(time: string, now: number): string {
  const seconds = (now - Date.parse(time)) / 1000
  const unit = AGE_UNITS.find(([length, , least]) => Math.abs(seconds) >= length * least)
  if (!unit) return 'just now'
  const [length, name] = unit
  return seconds > 0 ? `${Math.floor(seconds / length)} ${name} ago` : `in ${Math.round(-seconds / length)} ${name}`
}

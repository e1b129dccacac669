import { DAY, MINUTE, toIso } from '../../time/units.ts'

const MAX_CLOCK_LEAD = 5 * MINUTE
const MAX_AGE = 365 * DAY
/** A smaller number is read as seconds. In milliseconds this is the year 1973, and in seconds the year 5138. */
const SECONDS_BELOW = 1e11
const LATEST_TIME = Date.UTC(9999, 0)
/** What `toIso` writes, on days that every year has. */
const PLAIN_ISO =
  /^2\d{3}-(?!02-(?:29|30)|(?:0[2469]|11)-31)(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}\.\d{3}Z$/

/** `undefined` for what is no date, or could be two: `01/02/2026`. A time with no zone is UTC. */
export function parseTime(value: string | number | null | undefined): number | undefined {
  if (value == null) return undefined
  const time =
    typeof value === 'number' || /^\d{9,}(\.\d+)?$/.test(value) ? fromEpoch(Number(value)) : fromText(value.trim())
  return time >= 0 && time < LATEST_TIME ? Math.round(time) : undefined
}

/**
 * The time in ISO 8601, moved by `shift`. Most are in that form already and skip parsing, since a report can have a
 * hundred.
 */
export function normaliseTime(value: string | number | null | undefined, shift: number): string | undefined {
  if (shift === 0 && typeof value === 'string' && PLAIN_ISO.test(value)) return value
  const time = parseTime(value)
  return time === undefined ? undefined : toIso(time + shift)
}

function fromEpoch(value: number): number {
  return value < SECONDS_BELOW ? value * 1000 : value
}

function fromText(text: string): number {
  if (text.length > 100) return NaN
  if (/^\d{4}-\d\d-\d\dT[\d:.]+$/.test(text)) return Date.parse(`${text}Z`)
  if (/^\d{4}-\d\d-\d\dT/.test(text)) return Date.parse(text)
  const isUnambiguous =
    /^\d{4}[-/.]\d/.test(text) || (/[a-z]{3}/i.test(text) && /\b\d{4}\b/.test(text) && !/^\d+[-/.]\d/.test(text))
  if (!isUnambiguous) return NaN
  const hasZone = /\b(UTC?|GMT|[ECMP][SD]T)\b|\dZ$|:\d\d(\.\d+)? ?[+-]\d/i.test(text)
  return Date.parse(hasZone ? text : `${text} UTC`)
}

/**
 * A past time is accepted, since a report can wait offline. One from the future or over a year ago means a wrong clock:
 * the time of arrival is used instead, and `shift` is the correction for the report's other times.
 */
export function plausibleTime(sent: number | undefined, arrival: number): { time: number; shift: number } {
  if (sent === undefined) return { time: arrival, shift: 0 }
  const isPlausible = sent <= arrival + MAX_CLOCK_LEAD && sent >= arrival - MAX_AGE
  return isPlausible ? { time: sent, shift: 0 } : { time: arrival, shift: arrival - sent }
}

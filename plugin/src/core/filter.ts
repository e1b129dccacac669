import type { Report } from '@vue-witness/protocol'
import type { ClientOptions } from './options.ts'
import { print } from './print.ts'

export function isWanted({ name, message, data }: Report, { ignore = [], sampleRate = 1 }: ClientOptions): boolean {
  // vue-router 3 rejects a redundant, redirected or cancelled navigation, though nothing has gone wrong.
  if (data!._isRouter || name === 'NavigationDuplicated') return false
  const texts = [message, `${name}: ${message}`]
  // Unlike `test`, `search` keeps no state in a pattern with the `g` flag.
  const isIgnored = ignore.some((rule) =>
    texts.some((text) => (typeof rule === 'string' ? text.includes(rule) : text.search(rule) >= 0)),
  )
  return !isIgnored && Math.random() < sampleRate
}

/** Gives the report as `beforeSend` leaves it. If that throws, the report goes unchanged. */
export function applyBeforeSend(report: Report, thrown: unknown, { beforeSend }: ClientOptions): Report | undefined {
  if (!beforeSend) return report
  try {
    // Reports share their breadcrumbs, so the app gets a copy to change.
    const draft = clone(report)
    const result = beforeSend(draft, thrown)
    if (result === null || result === false) return undefined
    return clone(result?.message ? result : draft)
  } catch (error) {
    print('error', error)
    return report
  }
}

function clone(report: Report): Report {
  return JSON.parse(JSON.stringify(report))
}

import type { Level } from '@vue-witness/protocol'

const MINUTE = 60_000

/** Admits so many distinct faults a minute. Repeats are free, since they only add to a count. */
export function createRateLimit(perMinute: number): (fault: string, level?: Level) => boolean {
  const faults = new Set<string>()
  let start = 0
  return (fault, level) => {
    if (Date.now() - start > MINUTE) {
      faults.clear()
      start = Date.now()
    }
    // A page of broken images must leave room for its errors.
    const limit = level === 'warning' ? perMinute / 2 : perMinute
    if (faults.size < limit) faults.add(fault)
    return faults.has(fault)
  }
}

import { SECOND } from '../../time/units.ts'

const MAX_TRACKED_KEYS = 100_000

export interface RateLimit {
  /** Counts a use of `key` and gives 0, unless it has reached the limit: then it gives the seconds to wait. */
  (key: string, uses?: number): number
  /** Takes back one use. */
  refund(key: string): void
}

/**
 * Fixed windows, counted by each receiver on its own. A `limit` of 0 means none. rate-limiter-flexible does not fit here:
 * it reads the system's clock rather than the receiver's, and keeps a timer for each key, with no bound on their number.
 */
export function createRateLimit(limit: number, window: number, now: () => number): RateLimit {
  const used = new Map<string, number>()
  let windowEnd = 0

  function use(key: string, uses: number = 1): number {
    if (limit === 0) return 0
    // A window also ends when the clock is set back to before its start.
    if (now() >= windowEnd || now() < windowEnd - window) {
      used.clear()
      windowEnd = now() + window
    }
    const before = used.get(key) ?? 0
    if (before >= limit) return Math.ceil((windowEnd - now()) / SECOND)
    if (before === 0 && used.size >= MAX_TRACKED_KEYS) forgetLeastUsed()
    used.set(key, before + uses)
    return 0
  }

  /** Forgets half of the keys. The busiest stay, so that a flood of new keys can't reset their counts. */
  function forgetLeastUsed(): void {
    const mostUsedFirst = [...used].sort(([, one], [, other]) => other - one)
    for (const [key] of mostUsedFirst.slice(MAX_TRACKED_KEYS / 2)) used.delete(key)
  }

  function refund(key: string): void {
    const uses = used.get(key)
    if (uses) used.set(key, uses - 1)
  }

  return Object.assign(use, { refund })
}

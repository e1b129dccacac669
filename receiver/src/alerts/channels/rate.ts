/** At most `count` messages within any `per` milliseconds. */
export interface Rate {
  count: number
  per: number
}

interface RateLimiter {
  /** How many milliseconds until the next message may go. */
  wait(): number
  /** Call it after a send ends, so that our window never closes earlier than the service's. */
  count(): void
}

/** A sliding window for each rate. p-queue's `intervalCap` has only one window, and can't tell how long the wait is. */
export function createRateLimiter(rates: Rate[]): RateLimiter {
  const remembered = Math.max(0, ...rates.map(({ count }) => count))
  const newestFirst: number[] = []
  return {
    wait() {
      const ends = rates.map(({ count, per }) => (newestFirst[count - 1] ?? -Infinity) + per)
      return Math.ceil(Math.max(0, Math.max(...ends) - performance.now()))
    },
    count() {
      newestFirst.unshift(performance.now())
      newestFirst.splice(remembered)
    },
  }
}

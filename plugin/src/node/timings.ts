import { MAX_BATCH_TIMINGS, type PerformanceBatch, type Timing } from '@vue-witness/protocol'
import type { ClientOptions } from '../core/options.ts'
import type { Post } from '../core/post.ts'

const BATCH_DELAY = 10_000

export interface Timings {
  add(name: string, duration: number): void
  flush(): Promise<unknown>
}

/** Sends routes' times in batches. The receiver would count a resend twice, so a batch gets one try. */
export function createTimings(url: string, { environment, release }: ClientOptions, post: Post): Timings {
  const waiting: Timing[] = []
  let timer: NodeJS.Timeout | undefined
  let sending: Promise<unknown> = Promise.resolve()

  function flush(): Promise<unknown> {
    clearTimeout(timer)
    timer = undefined
    if (waiting.length === 0) return sending
    const batch: PerformanceBatch = { environment: environment || undefined, release, timings: waiting.splice(0) }
    return (sending = Promise.allSettled([sending, post(url, JSON.stringify(batch))]).then(() => undefined))
  }

  return {
    flush,
    add(name, duration) {
      waiting.push({ metric: 'server', name, value: Number(duration.toFixed(2)) })
      if (waiting.length >= MAX_BATCH_TIMINGS) void flush()
      else timer ??= setTimeout(flush, BATCH_DELAY).unref()
    },
  }
}

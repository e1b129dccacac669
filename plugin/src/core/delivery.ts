import type { Report } from '@vue-witness/protocol'
import { isWorthRetrying, retryTime, type Post } from './post.ts'
import type { Queue } from './queue.ts'

/** Long enough to fold a burst into one request. */
const BATCH_DELAY = 1000
const MAX_RETRY_DELAY = 60_000
/** After so many failures in a row, only a new report, a flush or the next page load tries again. */
const MAX_RETRIES = 20

export interface Delivery {
  /** Sends soon, unless a send is planned already. */
  schedule(): void
  /** Sends now, unless the receiver has asked for a pause. Tells whether the queue is empty afterwards. */
  flush(): Promise<boolean>
  /** Saves the queue, and sends what fits in a request that outlives the page. */
  leave(): void
  /** Ends the retries. */
  stop(): void
}

export function createDelivery(url: string, queue: Queue, post: Post): Delivery {
  /** On their way in a request that outlives the page. */
  const keptAlive = new Set<Report>()
  let timer: ReturnType<typeof setTimeout> | undefined
  let running = Promise.resolve(true)
  let failures = 0
  let pausedUntil = 0
  let isStopped = false

  function schedule(): void {
    if (timer || isStopped || queue.reports.size === 0) return
    // The jitter keeps pages from all returning to a restarted receiver at once.
    const backOff = Math.min(BATCH_DELAY * 2 ** failures, MAX_RETRY_DELAY) * (1 - Math.random() / 4)
    timer = setTimeout(flush, Math.max(backOff, Math.min(pausedUntil - Date.now(), MAX_RETRY_DELAY)))
    // In Node, waiting to send must not keep the process alive.
    timer.unref?.()
  }

  function cancel(): void {
    clearTimeout(timer)
    timer = undefined
  }

  async function send(batch: Report[], keepalive?: boolean): Promise<boolean> {
    const response = await post(url, JSON.stringify(batch), keepalive).catch(() => undefined)
    if (isWorthRetrying(response)) {
      pausedUntil = retryTime(response)
      return false
    }
    batch.forEach(queue.remove)
    failures = 0
    return true
  }

  async function drain(): Promise<boolean> {
    // Reports that come meanwhile wait for the next round, or a storm would send requests back to back.
    const due = [...queue.reports]
    while (Date.now() >= pausedUntil && due.some((report) => queue.reports.has(report))) {
      const batch = queue.batch(new Set())
      if (batch.length > 0 && !(await send(batch))) {
        failures++
        break
      }
    }
    const isDone = !due.some((report) => queue.reports.has(report))
    if (!isDone) queue.save()
    cancel()
    if (failures < MAX_RETRIES) schedule()
    return isDone
  }

  function flush(): Promise<boolean> {
    return (running = running.then(drain).catch(() => false))
  }

  return {
    schedule,
    flush,
    async leave() {
      queue.save()
      const batch = queue.batch(keptAlive)
      if (batch.length === 0 || Date.now() < pausedUntil) return
      for (const report of batch) keptAlive.add(report)
      await send(batch, true)
      for (const report of batch) keptAlive.delete(report)
    },
    stop() {
      isStopped = true
      cancel()
    },
  }
}

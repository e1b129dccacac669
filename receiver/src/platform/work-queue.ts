import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import PQueue from 'p-queue'

/** How long tasks may keep the event loop before other requests get to run. */
const MAX_BUSY_MS = 20

/** Queues a task. Of those that wait, the one with the highest `priority` starts first. */
export type WorkQueue = <T>(priority: number, task: () => T | Promise<T>) => Promise<T>

/**
 * A queue for costly work on untrusted input. The limits on requests in flight bound its length, and `priorityOf` in
 * http/body.ts orders it.
 */
export function createWorkQueue(concurrency: number): WorkQueue {
  const queue = new PQueue({ concurrency })
  let yieldedAt = performance.now()
  let pauseUntil = 0

  async function run<T>(task: () => T | Promise<T>): Promise<T> {
    if (performance.now() - yieldedAt > MAX_BUSY_MS) {
      const pause = pauseUntil - performance.now()
      await (pause > 0 ? sleep(pause) : nextTurn())
      yieldedAt = performance.now()
    }
    const start = performance.now()
    try {
      return task()
    } finally {
      // Another request needs many turns of the event loop, so a long task is followed by a pause of the same length.
      const took = performance.now() - start
      if (took > MAX_BUSY_MS) pauseUntil = performance.now() + took
    }
  }

  return (priority, task) => queue.add(() => run(task), { priority })
}

import pLimit from 'p-limit'
import { SECOND } from '../../time/units.ts'
import { Outage } from './outage.ts'

/** This is shorter than the drivers' own time limits, which each queued write would otherwise wait out in turn. */
const STUCK_AFTER = 3 * SECOND

export interface WriteQueue {
  run<T>(write: () => Promise<T>): Promise<T>
  /** Settles once the writes given so far have. */
  drain(): Promise<unknown>
}

/** Runs writes one at a time. While one is stuck, the others are refused without being run, so that nothing piles up behind it. */
export function createWriteQueue(): WriteQueue {
  const oneAtATime = pLimit(1)
  const waiting = new Set<(refusal: Outage) => void>()
  let stuck: Outage | undefined

  function refuseWaiting(): void {
    stuck = new Outage(`A write has been waiting for the database for over ${STUCK_AFTER / SECOND} s`)
    for (const refuse of waiting) refuse(stuck)
    waiting.clear()
  }

  async function watch<T>(write: () => Promise<T>): Promise<T> {
    const timer = setTimeout(refuseWaiting, STUCK_AFTER)
    try {
      return await write()
    } finally {
      clearTimeout(timer)
      stuck = undefined
    }
  }

  return {
    run: (write) =>
      new Promise((resolve, reject) => {
        if (stuck) return reject(stuck)
        waiting.add(reject)
        void oneAtATime(async () => {
          if (waiting.delete(reject)) await watch(write).then(resolve, reject)
        })
      }),
    drain: () => oneAtATime(() => undefined),
  }
}

import pLimit from 'p-limit'
import type { Alerts } from '../alerts/index.ts'
import type { Disk } from '../intake/disk/index.ts'
import type { Context } from '../platform/context.ts'
import type { Part } from '../platform/part.ts'
import type { MapUse } from '../releases/map-use.ts'
import { repeat, type Repeating } from '../time/repeat.ts'
import { HOUR, MINUTE, SECOND } from '../time/units.ts'
import { checkClock, isClockTrusted } from './clock.ts'

export interface Jobs extends Omit<Part, 'expire'> {
  /** Runs the hourly expiry now. */
  expireAll(): Promise<void>
}

interface Dependencies {
  parts: Part[]
  alerts: Alerts
  disk: Disk
  mapUse: MapUse
}

/** The work that the receiver does by the clock. Each job runs at start, and then again after its pause. */
export function createJobs(context: Context, { parts, alerts, disk, mapUse }: Dependencies): Jobs {
  const oneAtATime = pLimit(1)

  async function expireAll(): Promise<void> {
    if (!(await isClockTrusted(context))) return
    await mapUse.save()
    for (const part of parts) await part.expire?.()
  }

  const schedule: [pause: number, job: () => Promise<void>][] = [
    [SECOND, disk.watch],
    // In a flood, deleting must begin before the data reaches the mark at which reports are refused.
    [SECOND / 10, disk.trim],
    [SECOND, mapUse.save],
    [2 * SECOND, alerts.queueSummaries],
    [2 * SECOND, alerts.queueDigests],
    [2 * SECOND, alerts.queueWorseReleases],
    [MINUTE, alerts.queueSpikes],
    [HOUR, () => oneAtATime(() => checkClock(context).then(expireAll))],
  ]

  let running: Repeating[] = []
  return {
    routes: [],
    expireAll: () => oneAtATime(expireAll),
    start: () => void (running = schedule.map(([pause, job]) => repeat(pause, job, context.fail))),
    async close() {
      await Promise.all(running.map((job) => job.stop()))
      await mapUse.save().catch(context.fail)
    },
  }
}

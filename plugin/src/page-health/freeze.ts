import type { Breadcrumb } from '@vue-witness/protocol'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'
import { watchPauses } from './pauses.ts'

const LONG_FRAME = 'long-animation-frame'
/** `blockingDuration` leaves out this much of a task. */
const TASK_ALLOWANCE = 50
/** A click this long before a freeze is taken for its cause. */
const CLICK_WINDOW = 1000
/** Some systems let the clock run on during sleep. Past this, a block that no click began is more likely that. */
const MAX_UNPROMPTED = 60_000
const MAX_CLICKS = 20

interface Script {
  duration: number
  invoker: string
  sourceURL: string
  sourceFunctionName: string
  sourceCharPosition: number
}

/** A long animation frame, or else an input event. */
interface Entry extends Partial<PerformanceEventTiming> {
  startTime: number
  blockingDuration?: number
  scripts?: Script[]
}

/**
 * Asks the browser how long its tasks ran. A late timer would prove nothing: hidden tabs, sleep and the back-forward
 * cache all make timers late. Browsers with no Long Animation Frames tell it only of the handlers of input events.
 */
export function watchFreezes(host: Host, patience: number): Stop | void {
  const type = [LONG_FRAME, 'event'].find((name) => PerformanceObserver.supportedEntryTypes.includes(name))
  if (!type) return
  /** Newest first. The clicks of an impatient user arrive before the news of the freeze. */
  let clicks: [time: number, click: Breadcrumb][] = []
  let pausedAt = -1

  function check({ startTime, blockingDuration, scripts, processingStart, processingEnd }: Entry): void {
    const start = processingStart ?? startTime
    const duration = Math.round(scripts ? blockingDuration! + TASK_ALLOWANCE : processingEnd! - start)
    if (duration < patience || pausedAt >= start) return

    const [clickTime = -Infinity, click] = clicks.find(([time]) => time < start + duration / 2) ?? []
    const isPrompted = clickTime > start - CLICK_WINDOW
    const script = scripts && [...scripts].sort((one, other) => other.duration - one.duration)[0]
    // Sleep stretches whichever task it finds, so something must tie the time to the app.
    const scriptTime = scripts?.reduce((sum, each) => sum + each.duration, 0) ?? duration
    if (!isPrompted && (scriptTime < duration / 2 || duration > MAX_UNPROMPTED)) return

    const pattern = host.route()?.pattern ?? ''
    const target = isPrompted ? click!.message.split(' ')[0]! : ''
    const stack = script && stackOf(script)
    host.capture(`The page froze${target && ` after a click on ${target}`}`, {
      capture: 'freeze',
      name: 'Freeze',
      stack,
      // The browser names a task's first function, which for every click in a Vue app is the same one of Vue's.
      fingerprint: target || !stack ? ['freeze', pattern, target.replace(/\d+/g, '')] : undefined,
      data: { duration, lastClick: click?.message, invoker: script?.invoker },
    })
  }

  host.on('breadcrumb', (step) => {
    if (step.type === 'click') clicks = [[performance.now(), step], ...clicks.slice(0, MAX_CLICKS - 1)]
  })
  const observer = new PerformanceObserver((list) => {
    for (const entry of list.getEntries()) attempt(() => check(entry))
  })
  observer.observe({ type })
  return stopAll([() => observer.disconnect(), watchPauses(() => (pausedAt = performance.now()))])
}

/** The browser gives a position in characters, and no line. Line 0 tells the receiver to work that out. */
function stackOf({ sourceURL, sourceFunctionName, sourceCharPosition }: Script): string | undefined {
  if (!sourceURL || sourceCharPosition < 0) return
  return `Freeze\n    at ${sourceFunctionName || '<anonymous>'} (${sourceURL}:0:${sourceCharPosition})`
}

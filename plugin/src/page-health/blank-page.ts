import { listen } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'
import { isCovered, showsSomething } from './content.ts'

/** A timer later than this was held up by sleep, a dialog or a freeze, and the app has not had its time. */
const MAX_LATENESS = 1000
/** An error this long before the wait began may still be the cause. */
const CAUSE_WINDOW = 5000

/** Looks at the app's root a while after the load, a route change or an error. */
export function watchBlankPage(host: Host, patience: number, appRoot: () => Node | undefined, selector?: string): Stop {
  let timer: ReturnType<typeof setTimeout> | undefined
  let cause: { id?: string; time: number; isWarning: boolean } | undefined
  /** When the look that is still owed was asked for. */
  let since: number | undefined = 0
  /** The pattern that was blank at the last look. A page that stays so is reported once. */
  let reported: string | undefined
  let isStopped = false

  const recentCause = () => (cause && cause.time >= since! - CAUSE_WINDOW ? cause : undefined)

  function wait(): void {
    clearTimeout(timer)
    if (isStopped || since === undefined || document.hidden || document.readyState !== 'complete') return
    const due = Date.now() + patience
    timer = setTimeout(() => (Date.now() > due + MAX_LATENESS ? wait() : attempt(look)), patience)
  }

  function look(): void {
    const root = selector
      ? document.querySelector(selector)
      : (appRoot() ?? document.querySelector('#app') ?? document.body)
    // A frame with no size shows nothing by its parent's choice.
    const isBlank = innerWidth * innerHeight > 0 && !(root && showsSomething(root))
    if (isBlank && isCovered(root)) return wait()
    const pattern = host.route()?.pattern ?? ''
    if (isBlank && reported !== pattern) {
      host.capture(`The page shows nothing${pattern && ` on ${pattern}`}`, {
        capture: 'blank-page',
        name: 'BlankPage',
        fingerprint: ['blank-page', pattern],
        relatedReportId: recentCause()?.id,
      })
    }
    reported = isBlank ? pattern : undefined
    since = undefined
  }

  function ask(): void {
    since = performance.now()
    wait()
  }

  host.on('route', ask)
  host.on('report', ({ id, level, capture }) => {
    if (level === 'info' || capture === 'blank-page' || capture === 'crash') return
    if (since === undefined) ask()
    // A failed request or script is only a warning, but is the likeliest cause where nothing was thrown.
    const isWarning = level === 'warning'
    if (!isWarning || recentCause()?.isWarning !== false) cause = { id, time: performance.now(), isWarning }
  })
  wait()

  return stopAll([
    listen(document, 'readystatechange', wait),
    listen(document, 'visibilitychange', wait),
    () => {
      isStopped = true
      wait()
    },
  ])
}

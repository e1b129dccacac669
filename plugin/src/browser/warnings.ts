import type { RequestDetails } from '@vue-witness/protocol'
import type { Core } from '../core/client.ts'
import { attempt } from '../core/guard.ts'
import { requestKey } from '../core/queue.ts'
import { isObject, snapshot } from '../core/snapshot.ts'
import type { PageEvents, Warning } from '../extension.ts'
import { linkToRequest } from './exchanges.ts'

/** How long a warning waits for the error that it may turn into. */
const HOLD_TIME = 250
/** Each error is compared with all that wait, so a flood must not pile up. */
const MAX_HELD = 100

/** Gives a function that reports a warning shortly, unless an error takes its place. */
export function holdWarnings({ on, capture }: Core<PageEvents>): (warning: Warning) => void {
  const held = new Set<Warning>()
  let isReleasing = false

  /** The warnings that tell of the same fault. A request that was retried has several. */
  const find = (thrown: unknown, request?: RequestDetails): Warning[] =>
    [...held].filter(
      (warning) =>
        (request && requestKey(request) === requestKey(warning.details.request)) ||
        attempt(() => warning.explains!(thrown)),
    )

  function release(warning: Warning): void {
    isReleasing = true
    if (held.delete(warning)) capture(warning.subject, { level: 'warning', ...warning.details })
    isReleasing = false
  }

  on('draft', (report, thrown) => {
    if (isReleasing || report.level === 'info') return
    attempt(() => linkToRequest(report, thrown))
    const data = report.data!
    for (const warning of find(thrown, report.request)) {
      held.delete(warning)
      report.request ??= warning.details.request
      // The receiver tells an API's failures apart by their codes.
      data.code ??= snapshot(warning.details.data?.code)
    }
  })
  // Leaving a page cuts its requests off, which looks like no answer.
  on('leave', () => held.forEach((warning) => warning.details.request?.status !== 0 && release(warning)))
  on('flush', () => held.forEach(release))

  return (warning) => {
    const { subject, details } = warning
    if (details.capture === 'console') {
      // The app has caught a failure, and logs it.
      attempt(() => linkToRequest(details, subject))
      if ((details.request || isObject(subject)) && find(subject, details.request).length > 0) return
    }
    held.add(warning)
    setTimeout(release, HOLD_TIME, warning)
    if (held.size > MAX_HELD) release([...held][0]!)
  }
}

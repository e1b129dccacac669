import type { Delivery } from '../core/delivery.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import type { Page } from '../extension.ts'
import { listen } from './hooks.ts'

/** Sends the queue when the page may be about to end. A phone ends a hidden page with no further event. */
export function watchLeaving({ on, emit }: Page, delivery: Delivery): Stop {
  let isGone = false

  function leave(): void {
    emit('leave', undefined)
    delivery.leave()
  }

  // After `pagehide` no timer runs, and the app's own handlers can still fail.
  on('report', () => isGone && delivery.leave())

  return stopAll([
    listen(document, 'visibilitychange', () => document.hidden && leave()),
    listen(window, 'pagehide', () => {
      isGone = true
      leave()
    }),
    listen(window, 'pageshow', () => (isGone = false)),
    listen(window, 'online', delivery.flush),
  ])
}

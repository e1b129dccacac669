import { listen, patch } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'

type Dialog = (...args: unknown[]) => unknown

/** Calls `onPause` during, or at the end of, whatever stops a page that has done nothing wrong. */
export function watchPauses(onPause: () => void): Stop {
  // Long Animation Frames have a `pauseDuration` for dialogs, but Chromium can leave it at 0.
  const thenExcuse =
    (open: Dialog): Dialog =>
    (...args) => {
      const answer = open(...args)
      onPause()
      return answer
    }

  return stopAll([
    ...['alert', 'confirm', 'prompt', 'print'].map((name) =>
      patch(window as unknown as Record<string, Dialog>, name, thenExcuse),
    ),
    listen(document, 'visibilitychange', () => document.hidden || onPause()),
    listen(window, 'afterprint', onPause),
    // The "Leave site?" dialog.
    listen(window, 'beforeunload', onPause),
  ])
}

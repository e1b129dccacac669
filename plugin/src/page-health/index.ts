import { attempt, stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { watchBlankPage } from './blank-page.ts'
import { watchCrashes } from './crash.ts'
import { watchFreezes } from './freeze.ts'

const PATIENCE = 5000

export interface PageHealthOptions {
  /** How many milliseconds the app may show nothing. `false` turns the check off. @default 5000 */
  blankAfter?: number | false
  /** How many milliseconds the main thread may be blocked. `false` turns the check off. @default 5000 */
  freezeAfter?: number | false
  /** Whether to report a page that ended while it was visible, with no goodbye. @default true */
  crashes?: boolean
  /** A selector for the element that must show something, such as `main`. It defaults to the app's root. */
  root?: string
}

/** Reports blank pages, freezes and crashes: the failures that throw nothing. */
export function pageHealth(options: PageHealthOptions = {}): Extension {
  const { blankAfter = PATIENCE, freezeAfter = PATIENCE, crashes = true, root } = options
  return (host) =>
    stopAll(
      [
        () => blankAfter !== false && watchBlankPage(host, blankAfter, root),
        () => freezeAfter !== false && watchFreezes(host, freezeAfter),
        () => crashes && watchCrashes(host),
      ].map(attempt<Stop | false | void>),
    )
}

import { attempt, stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { watchMount } from '../vue/mount.ts'
import { describeWriter, type WriterOf } from '../vue/writer.ts'
import { watchBlankPage } from './blank-page.ts'
import { watchCrashes } from './crash.ts'
import { watchDeadClicks } from './dead-clicks.ts'
import { watchFreezes } from './freeze.ts'
import { watchShownErrors } from './shown-errors.ts'

const PATIENCE = 5000
const CLICK_PATIENCE = 3000

export interface PageHealthOptions {
  /** How many milliseconds the app may show nothing. `false` turns the check off. @default 5000 */
  blankAfter?: number | false
  /** How many milliseconds the main thread may be blocked. `false` turns the check off. @default 5000 */
  freezeAfter?: number | false
  /** Whether to report a page that ended while it was visible, with no goodbye. @default true */
  crashes?: boolean
  /** How many milliseconds a control may do nothing after its third press. `false` turns the check off. @default 3000 */
  deadClickAfter?: number | false
  /** Whether to report an engine's message that the page shows, such as "x is not a function". @default true */
  shownErrors?: boolean
  /** A selector for the element that must show something, such as `main`. It defaults to the app's root. */
  root?: string
}

/** Reports the failures that reach no error hook: blank pages, freezes, crashes, dead controls and shown errors. */
export function pageHealth(options: PageHealthOptions = {}): Extension {
  const { blankAfter = PATIENCE, freezeAfter = PATIENCE, crashes = true, root } = options
  const { deadClickAfter = CLICK_PATIENCE, shownErrors = true } = options
  return (host) => {
    let mounted: (() => Node | undefined) | undefined
    const appRoot = () => mounted?.()
    const writerOf: WriterOf = (node) => attempt(() => describeWriter(appRoot(), node))
    return stopAll(
      [
        () => watchMount(host, (find) => (mounted = find)),
        () => blankAfter !== false && watchBlankPage(host, blankAfter, appRoot, root),
        () => freezeAfter !== false && watchFreezes(host, freezeAfter),
        () => crashes && watchCrashes(host),
        () => deadClickAfter !== false && watchDeadClicks(host, deadClickAfter, writerOf),
        () => shownErrors && watchShownErrors(host, writerOf),
      ].map(attempt<Stop | false | void>),
    )
  }
}

import { attempt } from '../core/guard.ts'
import type { Fields } from '../core/snapshot.ts'
import type { Host } from '../extension.ts'

/** How Chromium, Firefox and Safari word a mistake in the code. An app's own `TypeError`, or a lost connection, is none. */
const MISTAKE =
  /^(Type|Reference|Range|Internal)Error: (can(no|')t (.*propert|access .*initiali|convert (undefined|null)|find variable)|\S+ is (undefined|null|read-only)$|.* is not (a function|a constructor|an object \(|iterable)|.*(assign.* (to const|to read ?only|cannot be destr)|call stack size|much recursion))|^ReferenceError: \S+ is not defined/i

/** One error can leave several actions, each of which called the next. */
const seen = /* @__PURE__ */ new WeakSet<object>()

/**
 * Reports a programming error that a caller or a library may keep to itself. It waits a moment, since a hook that the
 * error goes on to reach knows more, such as the component.
 */
export function reportMistake(host: Host, error: unknown, capture: 'action' | 'query'): void {
  attempt(() => {
    if (seen.has(error as object) || !MISTAKE.test(`${error}`)) return
    seen.add(error as object)
    host.warn({
      subject: error,
      details: { capture, level: 'error' },
      explains: (thrown) => thrown === error || (thrown as Fields).cause === error,
    })
  })
}

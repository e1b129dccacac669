import type { Report } from '@vue-witness/protocol'
import type { Capture } from '../core/client.ts'
import { attempt } from '../core/guard.ts'

/** How long a warning waits for the error that it may turn into. */
const HOLD_TIME = 250

/** A failed request or resource, or a console line: often only the first sign of an error that is about to be thrown. */
export interface Warning {
  subject: unknown
  details: Partial<Report>
  /** Whether an error tells of the same fault. */
  explains(thrown: unknown): unknown
}

export interface Warnings {
  /** Reports the warning shortly, unless an error takes its place. */
  hold(warning: Warning): void
  /** Takes back the warning that this error explains. */
  claim(thrown: unknown): Warning | undefined
  /** Reports those that are held, now. */
  release(): void
}

export function createWarnings(capture: Capture): Warnings {
  const held = new Set<Warning>()
  const find = (thrown: unknown) => [...held].find((warning) => attempt(() => warning.explains(thrown)))

  function report(warning: Warning): void {
    if (held.delete(warning)) capture(warning.subject, { level: 'warning', ...warning.details })
  }

  return {
    hold(warning) {
      // The app has caught a failed request, and logs it.
      if (typeof warning.subject === 'object' && find(warning.subject)) return
      held.add(warning)
      setTimeout(report, HOLD_TIME, warning)
    },
    claim(thrown) {
      const warning = find(thrown)
      held.delete(warning!)
      return warning
    },
    release: () => held.forEach(report),
  }
}

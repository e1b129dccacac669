import type { Report } from '@vue-witness/plugin'
import { mendWrapped, unwrap } from './errors.ts'
import type { Thrown } from './types.ts'

/** What the app threw, where h3 has put it in an error of its own. */
export function unwrapOnServer(thrown: unknown): unknown {
  if (!isOfH3Version2(thrown)) return unwrap(thrown)
  const { cause, message, stack, unhandled }: Thrown = Object(thrown)
  if (unhandled && typeof cause === 'string') return cause
  // The cause is the constructor's argument: the true error, or details that hold it.
  const inner = cause instanceof Error ? cause : cause?.cause
  const isWrapped = inner instanceof Error && (inner.message === message || inner.stack === stack)
  return isWrapped ? unwrapOnServer(inner) : thrown
}

/** Takes h3's traces out of a report, so that a fault is one issue on both sides and with both versions. */
export function mendH3Report(report: Report, thrown: unknown): void {
  if (!isOfH3Version2(thrown) && !Object(thrown).constructor?.__h3_error__) return
  mendWrapped(report)
  // Of an error that has a cause, h3 1 keeps only the stack and that cause.
  const name = /^\w+(?=:)/.exec(report.stack ?? '')?.[0] ?? report.name
  report.name = name === 'HTTPError' ? 'Error' : name
}

/** The errors of ky and got have this name too. */
function isOfH3Version2(thrown: unknown): boolean {
  return thrown instanceof Error && thrown.name === 'HTTPError' && 'unhandled' in thrown
}

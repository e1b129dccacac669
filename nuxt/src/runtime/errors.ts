import type { Report } from '@vue-witness/plugin'
import type { Thrown } from './types.ts'

/** A 404 or a refusal is the app's answer, as is a redirect, though each is thrown. */
export function isAnswer(thrown: unknown): boolean {
  const { statusCode, status = statusCode }: Thrown = Object(thrown)
  return /^[34]\d\d$/.test(`${status}`)
}

/** What the app threw, where `createError` has put it in a plain `Error` with the same stack. */
export function unwrap(thrown: unknown): unknown {
  const { cause, stack }: Thrown = Object(thrown)
  return stack && cause?.stack === stack ? cause : thrown
}

/** `createError` makes its argument the cause, whether that is the true error or only a status and a message. */
export function mendWrapped(report: Report): void {
  const [first] = report.causes!
  if (first?.stack === report.stack) Object.assign(report, report.causes!.shift())
  else if (report.message && !first?.stack) report.causes!.shift()
}

import { isRolledBackTo, shouldHaveFix } from '../../issues/fix/resolution.ts'
import { askOnce } from '../../platform/ask-once.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Entry, Placement } from './entry.ts'

/** The report that brings a resolved issue back. */
export interface Return {
  entry: Entry
  variantId: number
  /** It comes from a release without the fix, which is live again. */
  isRollback: boolean
}

/** By issue id. Any other report of a resolved issue comes from a tab that was left open, or from before the fix ships. */
export async function findReturns(tx: Db, placements: Placement[]): Promise<Map<number, Return>> {
  // Issues are resolved many at a time, so they share the answers.
  const answers = askOnce<boolean>()
  const returns = new Map<number, Return>()
  for (const { issue, variant, entries } of placements) {
    if (issue.status !== 'resolved' || variant.noise !== null || returns.has(issue.id)) continue
    const key = [issue.project, issue.environment, issue.fixed_in, issue.fixed_in_next, issue.resolved_at]
    const ask = (test: typeof shouldHaveFix) =>
      answers([test.name, ...key, variant.release], () => test(tx, issue, variant.release))
    const hasFix = await ask(shouldHaveFix)
    if (hasFix || (await ask(isRolledBackTo)))
      returns.set(issue.id, { entry: entries.at(-1)!, variantId: variant.id, isRollback: !hasFix })
  }
  return returns
}

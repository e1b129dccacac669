import type { Change, PropMismatch } from '@vue-witness/protocol'
import { readApp, type App } from './code/app.ts'
import { actionsOf, siteOf, type Failure, type Site } from './failure.ts'
import { leadsOf, type Leads } from './leads.ts'
import { findPropMismatch } from './prop-mismatch.ts'
import { partOf, showSuspects } from './show-suspects.ts'
import type { SourceFile } from './source-file.ts'
import { earlierIn, suspectAt, suspectIn, suspectsFor } from './suspects.ts'
import { failingValues, trace, type Value } from './trace.ts'

export interface Comparison extends Failure {
  after: SourceFile[]
  /** A file that the release is known not to have had is here, with an empty text. */
  before: SourceFile[]
}

export type Difference = Omit<Change, 'release' | 'previousRelease'>

export interface Compared {
  /** There is none unless both releases have the code that failed. */
  difference: Difference | null
  propMismatch: PropMismatch | null
  leads?: Leads | undefined
}

/**
 * Looks for a fault's cause in the sources of its release, and in how they differ from those of an earlier one.
 *
 * This folder is a small data-flow analysis. It matches by name, and knows no types.
 * 1. `code/` parses a file into pieces: statements, conditions and template bindings. Each has the values that it reads
 *    and sets (`Path` and `Flow` in `code/piece.ts`), and a key that is equal for equivalent code.
 * 2. `failure.ts` finds the pieces at the report's frames, and the store actions that ran before the fault.
 * 3. `trace.ts` follows the failing value backwards, to every value that it is made from.
 * 4. `suspects.ts` ranks the pieces that set those values, or lie on the stack, and differ between the releases.
 * 5. `show-suspects.ts` makes diffs of the likeliest. `prop-mismatch.ts` and `leads.ts` use the same trace, in one release.
 */
export function compare({ after, before, ...failure }: Comparison): Compared {
  const app = readApp(after, failure.component?.ancestors)
  const [failing, ...callers] = failure.frames.map((frame) => siteOf(app, frame))
  if (!failing) return { difference: null, propMismatch: null }
  const sites = [failing, ...callers.filter((site) => site !== undefined)]
  const values = trace(app, sites, failingValues(failure, failing))
  return {
    difference: differenceOf(readApp(before), app, failure, sites, values),
    propMismatch: findPropMismatch(app, failure, values),
    leads: leadsOf(app, sites, failure),
  }
}

function differenceOf(before: App, app: App, failure: Failure, sites: Site[], values: Value[]): Difference | null {
  const failing = sites[0]!
  const isComparable = ({ code, part }: Site): boolean => {
    const old = before.files.get(code.path)
    if (old?.content == null) return false
    return old.lacksTemplate === code.lacksTemplate || (!!part && part.name !== 'template')
  }
  if (!isComparable(failing)) return null

  const earlier = earlierIn(before)
  const actions = actionsOf(app, failure)
  const tests = failing.pieces.flatMap(({ guards }) => guards.filter(({ isTest }) => isTest))
  const conditions = trace(app, sites, failingValues({ frames: [] }, { ...failing, pieces: tests }))

  const suspects = [
    ...sites.filter(isComparable).flatMap((site) => suspectAt(site, site === failing, earlier)),
    ...values.flatMap((value) => suspectsFor(value, actions, earlier)),
    ...conditions.flatMap((value) => suspectsFor(value, actions, earlier, true)),
    ...actions.flatMap((action) => suspectIn(action, values, earlier, !!failure.expression)),
  ].filter((suspect) => suspect.before.lacksTemplate === suspect.after.lacksTemplate || suspect.name !== 'template')

  const [likeliest, ...others] = showSuspects(suspects, sites)
  if (!likeliest)
    return { ...partOf(failing.code, failing.part?.name ?? null), diff: null, omittedLines: 0, others: [] }
  return { ...likeliest, expression: failure.expression, others }
}

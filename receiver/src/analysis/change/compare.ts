import type { Change, PropMismatch } from '@vue-witness/protocol'
import { readApp, type App } from './code/app.ts'
import { findPropMismatch } from './prop-mismatch.ts'
import { actionsOf, siteOf, type Scene, type Site } from './scene.ts'
import { partOf, showSuspects } from './show-suspects.ts'
import type { SourceFile } from './source-file.ts'
import { earlierIn, suspectAt, suspectIn, suspectsFor } from './suspects.ts'
import { failingValues, trace, type Value } from './trace.ts'

export interface Comparison extends Scene {
  after: SourceFile[]
  /** A file that the release is known not to have had is here, with an empty text. */
  before: SourceFile[]
}

export type Difference = Omit<Change, 'release' | 'previousRelease'>

export interface Compared {
  /** There is none unless both releases have the code that failed. */
  difference: Difference | null
  propMismatch: PropMismatch | null
}

/** Looks for a fault's cause in the sources of its release, and in how they differ from those of an earlier one. */
export function compare({ after, before, ...scene }: Comparison): Compared {
  const app = readApp(after, scene.component?.ancestors)
  const [failing, ...callers] = scene.frames.map((frame) => siteOf(app, frame))
  if (!failing) return { difference: null, propMismatch: null }
  const sites = [failing, ...callers.filter((site) => site !== undefined)]
  const values = trace(app, sites, failingValues(scene, failing))
  return {
    difference: differenceOf(readApp(before), app, scene, sites, values),
    propMismatch: findPropMismatch(app, scene, values),
  }
}

function differenceOf(before: App, app: App, scene: Scene, sites: Site[], values: Value[]): Difference | null {
  const failing = sites[0]!
  const isComparable = ({ code, part }: Site): boolean => {
    const old = before.files.get(code.path)
    if (old?.content == null) return false
    return old.lacksTemplate === code.lacksTemplate || (!!part && part.name !== 'template')
  }
  if (!isComparable(failing)) return null

  const earlier = earlierIn(before)
  const actions = actionsOf(app, scene)
  const tests = failing.pieces.flatMap(({ guards }) => guards.filter(({ isTest }) => isTest))
  const conditions = trace(app, sites, failingValues({ frames: [] }, { ...failing, pieces: tests }))

  const suspects = [
    ...sites.filter(isComparable).flatMap((site) => suspectAt(site, site === failing, earlier)),
    ...values.flatMap((value) => suspectsFor(value, actions, earlier)),
    ...conditions.flatMap((value) => suspectsFor(value, actions, earlier, true)),
    ...actions.flatMap((action) => suspectIn(action, values, earlier, !!scene.expression)),
  ].filter((suspect) => suspect.before.lacksTemplate === suspect.after.lacksTemplate || suspect.name !== 'template')

  const [likeliest, ...others] = showSuspects(suspects, sites)
  if (!likeliest)
    return { ...partOf(failing.code, failing.part?.name ?? null), diff: null, omittedLines: 0, others: [] }
  return { ...likeliest, expression: scene.expression, others }
}

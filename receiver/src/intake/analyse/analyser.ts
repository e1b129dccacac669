import { group, isOfComponent, traceOf } from '../../analysis/grouping/group.ts'
import type { ReportHead } from '../../issues/reports/parts.ts'
import type { Context } from '../../platform/context.ts'
import { readMapGeneration } from '../../releases/map-generation.ts'
import { DAY } from '../../time/units.ts'
import type { Clues } from '../clues.ts'
import { createAnalysisCache, hashParts, variantKey, withBoundedCode, type Analysis } from './analysis.ts'
import type { FindComponentFile } from './component-files.ts'
import type { ResolvedReport, ResolveFrames } from './resolve-frames.ts'

export interface Analyser {
  /** Resolves a report's stacks and groups it. `priority` is its request's, in the queue for resolving. */
  analyse(head: ReportHead, clues: Clues, priority?: number): Promise<Analysis>
  /** The map generation that new analyses of a project carry. */
  generation(project: string): Promise<number>
  /** Call when a project's maps have changed. */
  forget(project: string): void
}

/** May replace the fingerprint that grouping gave a report. */
export type ChooseFingerprint = (head: ReportHead, resolved: ResolvedReport, fingerprint: string) => Promise<string>

/** A storm is one fault many times over, so whole analyses are cached. */
export function createAnalyser(
  { store, config, now }: Context,
  resolveFrames: ResolveFrames,
  findComponentFile: FindComponentFile,
  forgetMaps: (project: string) => void,
  chooseFingerprint?: ChooseFingerprint,
): Analyser {
  // Visitors' user agents differ, so they are kept out of the cache's keys wherever no pattern asks for them.
  const byUserAgent = new Set(
    Object.entries(config.projects).flatMap(([name, { noise }]) =>
      noise?.some(({ userAgent }) => userAgent) ? name : [],
    ),
  )
  const generations = new Map<string, number>()
  const cache = createAnalysisCache()
  const inProgress = new Map<string, Promise<Analysis>>()
  /** Counts calls of `forget`, so that a generation that was read before one is not cached after it. */
  let changes = 0

  async function generation(project: string): Promise<number> {
    const known = generations.get(project)
    if (known !== undefined) return known
    const changesBefore = changes
    const read = await readMapGeneration(store.db, project)
    if (changes === changesBefore) generations.set(project, read)
    return read
  }

  async function analyseAfresh(
    key: string,
    head: ReportHead,
    clues: Clues,
    generation: number,
    priority?: number,
  ): Promise<Analysis> {
    const resolved = await resolveFrames(head, clues, priority)
    const { stored, causes, fault, rules } = resolved
    const grouping = group(fault, rules)
    const trace = stored.missingMaps.length > 0 ? traceOf(fault, grouping) : null
    if (chooseFingerprint) grouping.fingerprint = await chooseFingerprint(head, resolved, grouping.fingerprint)
    const { site } = grouping
    grouping.site = site && { file: site.file, line: site.line, function: site.function, finding: stored.finding?.text }
    if (isOfComponent(head.capture) && grouping.site?.function)
      grouping.site.file = await findComponentFile(head, generation, grouping.site.function)
    const analysis = {
      ...withBoundedCode(stored),
      causes,
      grouping,
      generation,
      variantKey: variantKey(head, grouping, trace),
    }
    cache.set(key, analysis, head)
    return analysis
  }

  return {
    generation,
    async analyse(head, clues, priority) {
      const current = generations.get(head.project) ?? (await generation(head.project))
      // A fault is resolved afresh each day, which is what shows that its maps are still in use.
      const day = Math.floor(now() / DAY)
      const key = `${day} ${cacheKey(head, clues, current, byUserAgent.has(head.project) ? head.userAgent : null)}`
      const known = cache.get(key) ?? inProgress.get(key)
      if (known) return known
      const analysis = analyseAfresh(key, head, clues, current, priority).finally(() => inProgress.delete(key))
      inProgress.set(key, analysis)
      return analysis
    },
    forget(project) {
      changes++
      generations.delete(project)
      forgetMaps(project)
    },
  }
}

function cacheKey(head: ReportHead, clues: Clues, generation: number, userAgent: string | null): string {
  const { project, environment, release, name, message, stack, capture, componentName, page } = head
  const { fingerprint, causes } = head
  // `reportId` names the server's report, which differs for each failure of the same request.
  const request = head.request && { ...head.request, reportId: undefined }
  const { origin, sender, witnessed, loggedFrom, routeIds, ancestors, leftPage, code, extensionIds } = clues
  const { origins, ...seen } = witnessed
  const isRare = fingerprint || request || causes.length > 0 || Object.keys(seen).length > 0 || loggedFrom || userAgent
  const rare = isRare
    ? JSON.stringify([fingerprint, request, code, routeIds, causes, witnessed, loggedFrom, userAgent])
    : ''
  return hashParts([
    generation,
    project,
    environment,
    release,
    name,
    message,
    stack,
    capture,
    componentName,
    page,
    leftPage,
    origin,
    sender,
    rare,
    head.calls || head.debugIds ? JSON.stringify([head.calls, head.debugIds]) : '',
    JSON.stringify([origins, ancestors, extensionIds]),
  ])
}

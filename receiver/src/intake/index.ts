import type { Resolver } from '../analysis/frames/resolve-stack.ts'
import type { IssueListener } from '../issues/events.ts'
import type { Diagnose } from '../issues/reports/stored.ts'
import type { Context } from '../platform/context.ts'
import type { Metrics } from '../platform/metrics.ts'
import type { Part } from '../platform/part.ts'
import type { WorkQueue } from '../platform/work-queue.ts'
import type { Sources } from '../releases/source-files.ts'
import type { Takeovers } from '../releases/takeovers.ts'
import { repeat, type Repeating } from '../time/repeat.ts'
import { MINUTE, SECOND } from '../time/units.ts'
import { createAccept, type Accept } from './accept.ts'
import type { Admission } from './admit.ts'
import { createAnalyser } from './analyse/analyser.ts'
import { withBoundedCode } from './analyse/analysis.ts'
import { createComponentFiles } from './analyse/component-files.ts'
import { createFrameResolver } from './analyse/resolve-frames.ts'
import { readClues } from './clues.ts'
import { expireReports } from './expire.ts'
import { expireQuotas } from './quotas/ledger.ts'
import { repairReports } from './late-maps/repair.ts'
import { intakeRoutes } from './routes.ts'
import { addFindings } from './upgrade/add-findings.ts'
import { keepEarlierFingerprints } from './upgrade/earlier-issues.ts'
import { readEarlierIssues } from './upgrade/read-issues.ts'
import { readEarlierUsers } from './upgrade/read-users.ts'

const REPAIR_INTERVAL = 2 * SECOND

export interface Intake extends Part {
  accept: Accept
  diagnose: Diagnose
}

interface Dependencies {
  resolver: Resolver
  sources: Sources
  admission: Admission
  queue: WorkQueue
  listener: IssueListener
  metrics: Metrics
  takeovers: Takeovers
}

/** Takes reports, and keeps stored ones up to date with late maps and upgrades. `accept.ts` shows a report's way. */
export async function createIntake(
  context: Context,
  { resolver, sources, ...dependencies }: Dependencies,
): Promise<Intake> {
  const { listener } = dependencies
  const { store, config, now, fail } = context
  const resolveFrames = createFrameResolver(resolver, config)
  await readEarlierIssues(context, resolveFrames)
  await readEarlierUsers(context)
  const chooseFingerprint = await keepEarlierFingerprints(store)
  const analyser = createAnalyser(
    context,
    resolveFrames,
    createComponentFiles(sources),
    resolver.forget,
    chooseFingerprint,
  )
  const { accept, drain } = createAccept(context, { ...dependencies, analyser })
  let repairing: Repeating | undefined
  let upgrading: Repeating | undefined

  const unsubscribe = store.subscribe((signal) => {
    if (signal.type !== 'maps') return
    analyser.forget(signal.project)
    repairing?.wake()
  })

  return {
    accept,
    diagnose: async (body) => withBoundedCode((await resolveFrames(body, readClues(body, body))).stored),
    routes: intakeRoutes(accept),
    start() {
      upgrading = repeat(MINUTE, (stopping) => addFindings(store, resolveFrames, stopping), fail)
      repairing = repeat(REPAIR_INTERVAL, (stopping) => repairReports(store, analyser, listener, stopping), fail)
    },
    async expire() {
      await store.write((tx) => expireQuotas(tx, now()))
      await expireReports(context)
    },
    async close() {
      unsubscribe()
      await Promise.all([repairing?.stop(), upgrading?.stop()])
      await drain()
    },
  }
}

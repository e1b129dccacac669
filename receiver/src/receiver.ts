import { createAccess } from './access/index.ts'
import { loadTokens } from './access/token-files.ts'
import { mailFolder } from './alerts/channels/mail-files.ts'
import { countAlerts } from './alerts/history/counts.ts'
import { createAlerts } from './alerts/index.ts'
import { createResolver } from './analysis/frames/resolve-stack.ts'
import { createMapThread } from './analysis/frames/thread/map-thread.ts'
import { createDashboard } from './dashboard/index.ts'
import { createHealth } from './health/index.ts'
import { createAdmission } from './intake/admit.ts'
import { createDisk } from './intake/disk/index.ts'
import { createIntake, type Intake } from './intake/index.ts'
import { createFailureHandler } from './intake/own-errors.ts'
import { createVisitCounter } from './intake/visits/index.ts'
import { createChanges } from './issues/change/index.ts'
import { createErasure } from './issues/erasure/index.ts'
import { createIssues } from './issues/index.ts'
import { createTriage } from './issues/triage/index.ts'
import { checkClock } from './jobs/clock.ts'
import { createJobs } from './jobs/schedule.ts'
import { createMcp } from './mcp/index.ts'
import { expireMeasurements } from './performance/expire.ts'
import { createPerformance } from './performance/index.ts'
import type { Config } from './platform/config/schema.ts'
import type { Context } from './platform/context.ts'
import { createApp } from './platform/http/app.ts'
import { listen, type Listening } from './platform/http/listen.ts'
import { healthRoute, metricsRoute } from './platform/http/monitoring.ts'
import { openApiRoutes } from './platform/http/openapi.ts'
import { createMetrics } from './platform/metrics.ts'
import { localUrl, openContext } from './platform/open-context.ts'
import type { Part } from './platform/part.ts'
import { createWorkQueue } from './platform/work-queue.ts'
import { createProjects } from './projects/index.ts'
import { storedArtifacts } from './releases/artifact-source.ts'
import { releaseChangesRoute } from './releases/changes-route.ts'
import { createReleases } from './releases/index.ts'
import { createMapUse } from './releases/map-use.ts'
import { createSources } from './releases/source-files.ts'
import { createTakeovers } from './releases/takeovers.ts'
import { createSentry } from './sentry/index.ts'

export interface RunningReceiver {
  url: string
  context: Context
  /** Runs the hourly expiry now. */
  expire(): Promise<void>
  close(): Promise<void>
}

/** Puts the parts together, and listens. */
export async function runReceiver(config: Config, now: () => number = Date.now): Promise<RunningReceiver> {
  let url = localUrl(config.host, config.port)
  const opened = await openContext(config, now)
  const { store, log } = opened
  const recordFailure = createFailureHandler(log, (...report) => intake.accept(...report), now)
  function fail(error: unknown): void {
    recordFailure(error)
    alerts.onError(error)
  }
  const stopping = new AbortController()
  const context: Context = { ...opened, fail, stopping: stopping.signal, publicUrl: () => config.publicUrl ?? url }

  const metrics = createMetrics(() => countAlerts(context).catch(fail))
  const mapThread = createMapThread()
  const mapUse = createMapUse(context)
  const resolver = createResolver({ ...storedArtifacts(store), noteUse: mapUse.noteUse }, mapThread)
  const sources = createSources(context, mapThread)
  const changes = createChanges(context, mapThread, sources)
  const alerts = createAlerts(context, changes)
  const others = { notify: alerts.notify, mailFolder: mailFolder(config.dataDir), expireTimings: expireMeasurements }
  async function failToStart(error: unknown): Promise<never> {
    await resolver.close()
    await store.close()
    throw error
  }
  const disk = await checkClock(context)
    .then(() => createDisk(context, others))
    .catch(failToStart)
  const admission = createAdmission(context, disk, alerts.notify)
  // Bodies are decompressed, parsed and checked one at a time.
  const queue = createWorkQueue(1)
  const takeovers = createTakeovers()
  const visits = createVisitCounter(context, admission, takeovers)
  const forIntake = { resolver, sources, admission, queue, listener: alerts, metrics, takeovers }
  const intake: Intake = await createIntake(context, forIntake).catch(failToStart)
  const parts: Part[] = [
    intake,
    visits,
    createIssues(context, changes, intake.diagnose),
    createTriage(context, alerts),
    createErasure(context, alerts.kept),
    createReleases(context, resolver, disk.checkDiskSpace),
    createHealth(context),
    alerts,
    disk,
    createPerformance(context, admission.checkTimingRates),
    createProjects(context),
    createMcp(context, changes),
    createSentry(context, { accept: intake.accept, visits, resolver, checkDiskSpace: disk.checkDiskSpace }),
    createDashboard(context),
  ]

  const jobs = createJobs(context, { parts, alerts, disk, mapUse })
  parts.push(jobs)

  async function shutDown(work?: Promise<unknown>): Promise<void> {
    stopping.abort()
    await Promise.all([work, ...parts.map((part) => part.close?.())])
    await changes.close()
    await resolver.close()
    await store.close()
  }

  let listening: Listening
  try {
    const access = createAccess(context, loadTokens(config, log))
    parts.push(access)
    const routes = [
      healthRoute(context, disk.refusal),
      metricsRoute(metrics),
      releaseChangesRoute(changes.ofRelease),
      ...parts.flatMap((part) => part.routes).map((route) => (route.fromApps ? admission.guard(route) : route)),
    ]
    listening = await listen(
      createApp(context, access.guard, metrics, queue, [...openApiRoutes(routes), ...routes]).callback(),
      config.host,
      config.port,
    )
  } catch (error) {
    await shutDown()
    throw error
  }

  url = localUrl(config.host, listening.port)
  for (const part of parts) part.start?.()
  log.info(`Vue Witness is listening on ${url}`)

  let closing: Promise<void> | undefined
  return {
    url,
    context,
    expire: jobs.expireAll,
    close: () => (closing ??= shutDown(listening.drain())),
  }
}

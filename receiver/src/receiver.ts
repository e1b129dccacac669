import { createAlerts } from './alerts/index.ts'
import type { Config } from './config/schema.ts'
import { loadTokens } from './config/tokens.ts'
import type { Context, Part } from './context.ts'
import { createDashboard } from './dashboard/index.ts'
import { openApiRoutes } from './dashboard/openapi.ts'
import { createResolver } from './frames/resolver.ts'
import { createGuard } from './http/access.ts'
import { createApp } from './http/app.ts'
import { listen, type Listening } from './http/listen.ts'
import { createIntake } from './intake/index.ts'
import { createIssues } from './issues/index.ts'
import { localUrl, openContext } from './open-context.ts'
import { healthRoute } from './operations/health.ts'
import { createMetrics } from './operations/metrics.ts'
import { createFailureHandler } from './operations/own-errors.ts'
import { createPerformance } from './performance/index.ts'
import { createReleases } from './releases/index.ts'
import { storedArtifacts } from './releases/source.ts'
import { repeat } from './repeat.ts'
import type { Receiver } from './start.ts'
import { HOUR } from './time.ts'

export interface RunningReceiver extends Receiver {
  context: Context
  /** Runs the hourly expiry now. */
  expire(): Promise<void>
}

/** Puts the parts together, and listens. */
export async function runReceiver(config: Config, now: () => number = Date.now): Promise<RunningReceiver> {
  let url = localUrl(config.host, config.port)
  const opened = await openContext(config, now)
  const { store, log } = opened
  const fail = createFailureHandler(log, (...report) => intake.accept(...report), now)
  const context: Context = { ...opened, fail, publicUrl: () => config.publicUrl ?? url }

  const metrics = createMetrics(context)
  const resolver = createResolver(storedArtifacts(store))
  const alerts = createAlerts(context)
  const intake = createIntake(context, resolver, alerts, metrics)
  const parts: Part[] = [
    intake,
    createIssues(context),
    createReleases(context, resolver),
    alerts,
    createPerformance(context),
    createDashboard(context),
  ]

  async function expire(): Promise<void> {
    for (const part of parts) await part.expire?.()
  }

  async function shutDown(work?: Promise<unknown>): Promise<void> {
    await Promise.all([work, ...parts.map((part) => part.close?.())])
    await resolver.close()
    await store.close()
  }

  let listening: Listening
  try {
    const guard = createGuard(context, loadTokens(config, log))
    parts.push(guard)
    const routes = [healthRoute(context), metrics.route, ...parts.flatMap((part) => part.routes)]
    listening = await listen(
      createApp(context, guard, metrics, [...openApiRoutes(routes), ...routes]).callback(),
      config.host,
      config.port,
    )
  } catch (error) {
    await shutDown()
    throw error
  }

  url = localUrl(config.host, listening.port)
  for (const part of parts) part.start?.()
  const expiring = repeat(HOUR, expire, fail)
  log.info(`Vue Witness is listening on ${url}`)

  let closing: Promise<void> | undefined
  return {
    url,
    context,
    expire,
    close: () => (closing ??= shutDown(Promise.all([listening.drain(), expiring.stop()]))),
  }
}

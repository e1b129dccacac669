import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'
import { countAlerts } from '../alerts/counts.ts'
import type { Context } from '../context.ts'
import { route, type Route } from '../http/route.ts'
import { SECOND } from '../time.ts'

export interface Metrics {
  route: Route
  countAnswer(route: string, status: number): void
  countReports(project: string, outcome: 'accepted' | 'refused', reports: number): void
  timeCommit(milliseconds: number): void
}

export function createMetrics(context: Context): Metrics {
  const registry = new Registry()
  const registers = [registry]
  collectDefaultMetrics({ register: registry })

  const answers = new Counter({
    registers,
    name: 'witness_http_responses_total',
    help: 'Answers, by route and status',
    labelNames: ['route', 'status'],
  })
  const reports = new Counter({
    registers,
    name: 'witness_reports_total',
    help: 'Reports received, resends included',
    labelNames: ['project', 'outcome'],
  })
  const commits = new Histogram({
    registers,
    name: 'witness_commit_seconds',
    help: 'Time to commit a group of reports',
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5],
  })

  const alerts = new Gauge({
    registers,
    name: 'witness_alerts',
    help: 'Alerts not delivered, by state',
    labelNames: ['state'],
  })
  const channelsDown = new Gauge({ registers, name: 'witness_channels_down', help: 'Channels that are failing' })

  async function readAlerts(): Promise<void> {
    // A scrape matters most during an outage, so gauges that can't be read must not fail it.
    const counts = await countAlerts(context).catch(context.fail)
    for (const state of ['waiting', 'held', 'failed'] as const) alerts.set({ state }, counts?.[state] ?? NaN)
    channelsDown.set(counts?.channelsDown ?? NaN)
  }

  return {
    countAnswer: (route, status) => answers.inc({ route, status }),
    countReports: (project, outcome, count) => reports.inc({ project, outcome }, count),
    timeCommit: (milliseconds) => commits.observe(milliseconds / SECOND),
    route: route({
      method: 'GET',
      path: '/metrics',
      access: 'admin',
      summary: "Read this receiver's metrics, for Prometheus",
      responseType: 'text/plain',
      async handle({ ctx }) {
        await readAlerts()
        ctx.set('Content-Type', registry.contentType)
        return registry.metrics()
      },
    }),
  }
}

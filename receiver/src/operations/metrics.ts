import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'
import { route, type Route } from '../http/route.ts'
import { SECOND } from '../time.ts'

export interface Metrics {
  route: Route
  countAnswer(route: string, status: number): void
  countReports(project: string, outcome: 'accepted' | 'refused', reports: number): void
  timeCommit(milliseconds: number): void
  /** `read` is called at each scrape. */
  addGauge(name: string, help: string, read: () => Promise<number>): void
}

export function createMetrics(): Metrics {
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

  return {
    countAnswer: (route, status) => answers.inc({ route, status }),
    countReports: (project, outcome, count) => reports.inc({ project, outcome }, count),
    timeCommit: (milliseconds) => commits.observe(milliseconds / SECOND),
    addGauge(name, help, read) {
      // A scrape matters most during an outage, so a gauge that can't be read must not fail it.
      const gauge: Gauge = new Gauge({
        registers,
        name,
        help,
        collect: async () => gauge.set(await read().catch(() => NaN)),
      })
    },
    route: route({
      method: 'GET',
      path: '/metrics',
      access: 'admin',
      summary: "Read this receiver's metrics, for Prometheus",
      responseType: 'text/plain',
      handle({ ctx }) {
        ctx.set('Content-Type', registry.contentType)
        return registry.metrics()
      },
    }),
  }
}

import { setTimeout as pause } from 'node:timers/promises'
import { z } from 'zod'
import { SECOND } from '../../time/units.ts'
import type { Context } from '../context.ts'
import type { Metrics } from '../metrics.ts'
import { Outage } from '../storage/outage.ts'
import { route, type Route } from './route.ts'

const HEALTH_TIMEOUT = 4 * SECOND
const MIN_PROBE_INTERVAL = SECOND / 10

export function healthRoute({ store }: Context, diskRefusal: () => Error | undefined): Route {
  let probing: Promise<void> | undefined
  let lastProbe = -Infinity

  async function probe(): Promise<void> {
    await pause(Math.max(0, lastProbe + MIN_PROBE_INTERVAL - performance.now()))
    lastProbe = performance.now()
    await new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Outage('The database did not commit in time')), HEALTH_TIMEOUT)
      void store
        .probe()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer))
    })
  }

  return route({
    method: 'GET',
    path: '/healthz',
    access: 'anyone',
    isNeverRefused: true,
    summary: 'Check that the receiver can store',
    response: z.object({ status: z.literal('ok') }),
    async handle() {
      const refusal = diskRefusal()
      if (refusal) throw refusal
      // Anyone may call this route, so concurrent requests share one probe instead of each queueing a commit.
      await (probing ??= probe().finally(() => (probing = undefined)))
      return { status: 'ok' as const }
    },
  })
}

export function metricsRoute(metrics: Metrics): Route {
  return route({
    method: 'GET',
    path: '/metrics',
    access: 'admin',
    summary: "Read this receiver's metrics, for Prometheus",
    responseType: 'text/plain',
    async handle({ ctx }) {
      const { contentType, text } = await metrics.read()
      ctx.set('Content-Type', contentType)
      return text
    },
  })
}

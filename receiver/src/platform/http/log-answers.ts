import type { RouterContext } from '@koa/router'
import type { Middleware } from 'koa'
import type { Logger } from 'pino'
import { MINUTE } from '../../time/units.ts'
import type { Metrics } from '../metrics.ts'
import { createRateLimit } from './rate-limit.ts'

/** Logs name the route's pattern and never the URL, which can hold a whole report or a sign-in code. */
export function logAnswers(log: Logger, metrics: Metrics): Middleware {
  const refusals = createRateLimit(1, MINUTE, Date.now)

  return async (ctx, next) => {
    await next()
    const { method, status } = ctx
    const route = String((ctx as RouterContext)._matchedRoute ?? 'unmatched')
    metrics.countAnswer(route, status)
    const code: string | undefined = ctx.state.refusalCode
    // Pages don't show a refusal to anyone, so the log is where a wrong project or origin gets noticed.
    if (code && route !== 'unmatched' && !refusals(`${route} ${code}`))
      log.warn({ method, route, status, code }, 'refused a request')
    else log.debug({ method, route, status }, 'answered')
  }
}

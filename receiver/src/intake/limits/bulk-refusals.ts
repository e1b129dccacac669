import type Koa from 'koa'
import type { Context } from '../../platform/context.ts'
import type { HttpError } from '../../platform/http/errors.ts'
import { createRateLimit } from '../../platform/http/rate-limit.ts'
import type { Notify } from '../../platform/notices.ts'
import { HOUR, MINUTE } from '../../time/units.ts'

/** The team is told once a project has more refusals than this in a minute, for one cause. */
const BULK = 20

const CAUSES = {
  address: {
    title: 'one address sends too many',
    advice:
      'If a proxy stands in front of the receiver, set trustProxy (WITNESS_TRUST_PROXY) to the number of proxies. If many users share an address, raise rateLimit.',
  },
  proxy: {
    title: "all visitors share a proxy's address",
    advice:
      'Requests come with X-Forwarded-For, but trustProxy is not set. Set WITNESS_TRUST_PROXY=1, so that each visitor has a rateLimit of their own.',
  },
  project: {
    title: 'the project is over its rate',
    advice: 'Fix the fault that floods it, or raise projectRateLimit.',
  },
  overload: {
    title: 'the receiver is overloaded',
    advice: 'Requests arrive faster than they can be stored. Check the load on the receiver and its database.',
  },
}

export type Refused = 'Reports' | 'Timings' | 'Visits' | 'Requests'
export type Cause = keyof typeof CAUSES

export interface BulkRefusals {
  /** Looks for a sign that a proxy stands in front of the receiver without being declared. */
  watchForProxy(ctx: Koa.Context): void
  note(project: string, refused: Refused, cause: Cause, refusal: HttpError): void
}

/** No page shows a refusal to anyone, so the team is told when there are many. */
export function createBulkRefusals({ config, log, now, fail }: Context, notify: Notify): BulkRefusals {
  const refusals = createRateLimit(BULK, MINUTE, now)
  const notices = createRateLimit(1, MINUTE, now)
  let hasUndeclaredProxy = false

  return {
    watchForProxy(ctx) {
      if (config.trustProxy > 0 || hasUndeclaredProxy || !ctx.get('x-forwarded-for')) return
      hasUndeclaredProxy = true
      log.warn(
        'A request came with X-Forwarded-For. If a proxy stands in front, set WITNESS_TRUST_PROXY=1, or all visitors share its address and its limits.',
      )
    },
    note(project, refused, cause, { message }) {
      const key = `${project} ${refused} ${cause}`
      if (!refusals(key) || notices(key)) return
      const { title, advice } = CAUSES[cause === 'address' && hasUndeclaredProxy ? 'proxy' : cause]
      notify({
        kind: 'rate',
        project,
        environment: null,
        isRefusing: true,
        title: `${refused} for ${project} are being refused: ${title}`,
        text: `${message} ${advice}`,
        shownFor: HOUR,
      }).catch(fail)
    },
  }
}

import { groupOf } from '../../platform/environments.ts'
import type { Context } from '../../platform/context.ts'
import { senderAt } from '../../platform/http/address.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { createRateLimit } from '../../platform/http/rate-limit.ts'
import { MINUTE } from '../../time/units.ts'

/** An IPv6 /48 has the rate of this many addresses. */
const ADDRESSES_PER_SITE = 10
/** Each group of environments shares the rate of this many environments, so that inventing names gains little. */
const OTHER_ENVIRONMENTS = 3

/** Counts a request, and gives a 429 if it is over the rate. */
export type Rate = (project: string, environment: string, address: string) => HttpError | undefined

/**
 * All apps behind an office's network or a proxy share one address. So an address has a separate rate for each project
 * and group of environments, and previews can't use up production's.
 */
export function createAddressRate({ now }: Context, limit: number): Rate {
  const perClient = perMinute(limit, 'per address (rateLimit)', now)
  const perSite = perMinute(ADDRESSES_PER_SITE * limit, `per IPv6 /48 (${ADDRESSES_PER_SITE} times rateLimit)`, now)
  return (project, environment, address) => {
    const { client, site } = senderAt(address)
    const scope = `${project} ${groupOf(environment)}`
    return perClient(`${scope} ${client}`) ?? (site ? perSite(`${scope} ${site}`) : undefined)
  }
}

export function createProjectRate({ config, now }: Context): Rate {
  const limit = config.rateLimit && config.projectRateLimit
  const perEnvironment = perMinute(limit, 'per project and environment (projectRateLimit)', now)
  const together = perMinute(
    OTHER_ENVIRONMENTS * limit,
    `per project outside production (${OTHER_ENVIRONMENTS} times projectRateLimit)`,
    now,
  )
  return (project, environment) =>
    perEnvironment(`${project} ${environment}`) ?? together(`${project} ${groupOf(environment)}`)
}

function perMinute(limit: number, scope: string, now: () => number): (key: string) => HttpError | undefined {
  const count = createRateLimit(limit, MINUTE, now)
  const message = `Over the limit of ${limit} requests a minute ${scope}.`
  return (key) => {
    const wait = count(key)
    return wait ? new HttpError(429, 'rate_limited', message, wait) : undefined
  }
}

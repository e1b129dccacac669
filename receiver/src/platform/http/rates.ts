import { cleanName } from '../../text/clean.ts'
import { MINUTE } from '../../time/units.ts'
import type { Context } from '../context.ts'
import type { Sender } from './address.ts'
import { HttpError } from './errors.ts'
import { createRateLimit, type RateLimit } from './rate-limit.ts'

const PRODUCTION = 'production'
/** An IPv6 site has the rate of this many addresses. */
const ADDRESSES_PER_SITE = 10
/** All environments but production together have the rate of this many, so that inventing names gains little. */
const OTHER_ENVIRONMENTS = 3
/** Decompressing and parsing cost the receiver what they don't cost the sender. */
const INFLATED_BYTES_PER_REQUEST = 100_000

/** What decompressing a request's body costs its address. */
export interface InflationMeter {
  /** Throws a 429 if the address may have no more inflated. Requests are let in before any is. */
  checkInflating(): void
  inflated(bytes: number, hasFailed?: boolean): void
}

/** One request's account with the rates. What decompression adds counts as further requests of the address. */
export interface Meter extends InflationMeter {
  /** Counts the request against its project, or throws a 429. Only its body or query can tell the environment. */
  charge(payload: unknown): void
  /** For a request that is refused after all: only its address pays for that. */
  refund(): void
}

interface Use {
  count: RateLimit
  key: string
}

/** Counts a request against its address, or throws a 429. */
export type Rates = (project: string, sender: Sender) => Meter

export function createRates({ config, now }: Context): Rates {
  const { rateLimit } = config
  const projectRateLimit = rateLimit && config.projectRateLimit

  /** Gives a function that counts uses of a key, or throws. */
  function rate(limit: number, of: string): (key: string, uses?: number) => Use {
    const count = createRateLimit(limit, MINUTE, now)
    return (key, uses) => {
      const wait = count(key, uses)
      if (wait) throw new HttpError(429, 'rate_limited', `Over the limit of ${limit} requests a minute ${of}.`, wait)
      return { count, key }
    }
  }
  const perClient = rate(rateLimit, 'per address (rateLimit)')
  const inflatedPerClient = rate(rateLimit, 'per address (rateLimit), with each 100 kB that is inflated as one')
  const perSite = rate(ADDRESSES_PER_SITE * rateLimit, `per IPv6 /48 (${ADDRESSES_PER_SITE} times rateLimit)`)
  const perEnvironment = rate(projectRateLimit, 'per project and environment (projectRateLimit)')
  const outsideProduction = rate(
    OTHER_ENVIRONMENTS * projectRateLimit,
    `per project outside production (${OTHER_ENVIRONMENTS} times projectRateLimit)`,
  )

  return (project, { client, site }) => {
    // By project too, since an office or a proxy is one address for every app behind it.
    const ofSender = [perClient(`${project} ${client}`)]
    if (site) ofSender.push(perSite(`${project} ${site}`))
    const charged: Use[] = []
    let inflating: Use | undefined

    return {
      inflated(bytes) {
        for (const { count, key } of ofSender.concat(inflating ?? []))
          count(key, Math.floor(bytes / INFLATED_BYTES_PER_REQUEST))
      },
      checkInflating() {
        inflating = inflatedPerClient(`${project} ${client}`, 0)
      },
      charge(payload) {
        if (!projectRateLimit) return
        const environment = environmentOf(payload)
        charged.push(perEnvironment(`${project} ${environment}`))
        if (environment !== PRODUCTION) charged.push(outsideProduction(project))
      },
      refund() {
        for (const { count, key } of charged) count.refund(key)
      },
    }
  }
}

/** A batch comes from one page, so its first item speaks for it. An image beacon may hold its report as JSON. */
function environmentOf(payload: unknown): string {
  const { environment, report } = Object(Array.isArray(payload) ? payload[0] : payload) as Record<string, unknown>
  const inBeacon = typeof report === 'string' && /"environment"\s*:\s*(?:"([^"]*)"|(\d+))/.exec(report)
  const named = inBeacon ? (inBeacon[1] ?? inBeacon[2]) : environment
  return (['string', 'number'].includes(typeof named) && cleanName(String(named))) || PRODUCTION
}

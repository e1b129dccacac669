import { formatMetric, rateMetric, type NamedMetric, type Percentiles } from '@vue-witness/protocol'
import type { Db } from '../platform/storage/store.ts'
import { startOfHour } from '../time/units.ts'
import { OTHER } from './caps.ts'
import { summarise, type Summary } from './summary.ts'

export interface DigestPeriod {
  project: string
  environment: string
  from: number
  to: number
  /** A running period is only looked at, and will be summed up again when it has ended. */
  state?: 'running' | 'ended'
}

/** With fewer values than this, nothing is named as the slowest, and no change is reported. */
const ENOUGH_VALUES = 5
const NOTABLE_CHANGE = 0.1
const VITALS = ['lcp', 'inp', 'cls'] as const

/** A few plain sentences on a period's page speed, or none if nothing was measured. */
export async function performanceLines(db: Db, period: DigestPeriod): Promise<string[]> {
  // Timings are kept by the UTC hour, so the whole of the hour in which a period ends belongs to the next period.
  const from = startOfHour(period.from)
  const to = period.state === 'running' ? period.to : startOfHour(period.to)
  const current = await summarise(db, { ...period, from, to })
  const before = await summarise(db, { ...period, from: from - (to - from), to: from })
  return [
    trafficLine(current),
    ...VITALS.map((metric) => vitalLine(metric, current.metrics[metric], before.metrics[metric])),
    slowestRouteLine(current),
    slowestLine(current, 'request', 'API call'),
    slowestLine(current, 'server', 'server route'),
  ].filter((line) => line !== undefined)
}

function trafficLine({ views, measuredViews, visitors }: Summary): string | undefined {
  if (views === 0) return undefined
  const counted = (count: number, noun: string): string =>
    `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
  return views > measuredViews
    ? `About ${counted(views, 'page view')}, from a sample of ${counted(visitors, 'visitor')}.`
    : `${counted(views, 'page view')} by ${counted(visitors, 'visitor')}.`
}

function vitalLine(metric: (typeof VITALS)[number], current?: Percentiles, before?: Percentiles): string | undefined {
  if (!current) return undefined
  const figure = formatMetric(metric, current.p75)
  const line = `${metric.toUpperCase()} is ${figure} at p75 (${rateMetric(metric, current.p75)})`
  if (!before || Math.min(before.count, current.count) < ENOUGH_VALUES) return `${line}.`
  const earlier = formatMetric(metric, before.p75)
  if (earlier === figure || Math.abs(current.p75 - before.p75) < before.p75 * NOTABLE_CHANGE) return `${line}.`
  return `${line}, ${current.p75 < before.p75 ? 'down' : 'up'} from ${earlier}.`
}

function slowestRouteLine({ routes }: Summary): string | undefined {
  const [slowest, next] = routes
    .flatMap(({ route, metrics: { lcp } }) =>
      lcp && lcp.count >= ENOUGH_VALUES && route !== OTHER ? [{ route, ...lcp }] : [],
    )
    .sort((a, b) => b.p75 - a.p75)
  return (
    slowest &&
    next &&
    `The slowest page is ${slowest.route}, with an LCP of ${formatMetric('lcp', slowest.p75)} at p75.`
  )
}

function slowestLine({ named }: Summary, metric: NamedMetric, noun: string): string | undefined {
  const slowest = named.find((item) => item.metric === metric && item.count >= ENOUGH_VALUES && item.name !== OTHER)
  return slowest && `The slowest ${noun} is ${slowest.name}, with ${formatMetric(metric, slowest.p75)} at p75.`
}

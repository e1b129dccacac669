import type { PageMetric, Percentiles, PerformanceSummary } from '@vue-witness/protocol'
import { METRIC_LABELS, subjectKey, type Percentile, type Subject } from './metrics.ts'

/** With fewer values than this on either side, or by less than this share, a change may well be chance. */
const ENOUGH_VALUES = 20
const NOTABLE_CHANGE = 0.05

export interface Comparison extends Subject {
  before: number
  after: number
  /** As a share of `before`. Null where that is zero. */
  change: number | null
  verdict: 'better' | 'worse' | 'same' | 'few values'
}

type Figures = Pick<PerformanceSummary, 'metrics' | 'named'>

/** Whatever both releases measured: what got worse, the worst first, then the page's metrics, calls, routes and steps. */
export function compareReleases(earlier: Figures, later: Figures, rank: Percentile): Comparison[] {
  const laterByKey = new Map(subjectsOf(later).map((subject) => [subjectKey(subject), subject]))
  const rows = subjectsOf(earlier).flatMap((old): Comparison[] => {
    const current = laterByKey.get(subjectKey(old))
    if (!current) return []
    const [before, after] = [old[rank], current[rank]]
    const isSame = Math.abs(after - before) <= before * NOTABLE_CHANGE
    const direction = isSame ? 'same' : after < before ? 'better' : 'worse'
    const verdict = Math.min(old.count, current.count) < ENOUGH_VALUES ? 'few values' : direction
    return [{ metric: old.metric, name: old.name, before, after, change: before ? after / before - 1 : null, verdict }]
  })
  return rows.sort((a, b) => worsening(b) - worsening(a))
}

function worsening({ verdict, change }: Comparison): number {
  return verdict === 'worse' ? (change ?? Number.MAX_VALUE) : 0
}

function subjectsOf({ metrics, named }: Figures): (Subject & Percentiles)[] {
  const ofPage = (Object.keys(METRIC_LABELS) as PageMetric[]).flatMap((metric) =>
    metrics[metric] ? [{ metric, ...metrics[metric] }] : [],
  )
  return [...ofPage, ...named]
}

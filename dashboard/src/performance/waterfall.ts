import type { PageMetric, PageSpeed } from '@vue-witness/protocol'
import type { Percentile } from './metrics.ts'

export interface Bar {
  metric: PageMetric
  value: number
  start: number
  end: number
  kind: 'network' | 'document' | 'milestone'
}

/**
 * Lays one percentile of each part of a load along a line. Percentiles of parts don't add up to that of the whole, so
 * the parts hang on the times that are measured from the load's start: first byte, DOM ready and full load.
 */
export function waterfallOf(metrics: PageSpeed['metrics'], rank: Percentile): Bar[] {
  const bars: Bar[] = []
  let reached = 0

  function add(kind: Bar['kind'], metric: PageMetric, place: (value: number) => [start: number, end: number]): void {
    const value = metrics[metric]?.[rank]
    if (value === undefined) return
    const [start, end] = place(value)
    bars.push({ kind, metric, value, start: Math.max(0, Math.min(start, end)), end })
    reached = end
  }

  const lasting = (length: number): [number, number] => [reached, reached + length]
  const until = (time: number): [number, number] => [reached, time]
  for (const metric of ['redirect', 'cache', 'dns', 'connect', 'tls'] as const) add('network', metric, lasting)
  add('network', 'firstByte', until)
  add('network', 'download', lasting)
  add('document', 'domReady', until)
  const loaded = metrics.load?.[rank] ?? reached
  add('document', 'loadHandler', (length) => [loaded - length, loaded])
  for (const metric of ['load', 'firstRender', 'fcp', 'lcp'] as const) add('milestone', metric, (time) => [0, time])
  return bars
}

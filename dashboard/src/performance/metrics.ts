import { NAMED_METRICS, PAGE_METRICS, type Metric, type NamedMetric, type PageMetric } from '@vue-witness/protocol'

export const PERCENTILES = ['p50', 'p75', 'p95'] as const
export type Percentile = (typeof PERCENTILES)[number]

/** In the order in which they are offered. */
export const METRIC_LABELS: Record<PageMetric, string> = {
  lcp: 'Largest paint (LCP)',
  inp: 'Interaction (INP)',
  cls: 'Layout shift (CLS)',
  fcp: 'First paint (FCP)',
  firstByte: 'First byte',
  firstRender: 'First render',
  routeChange: 'Route change',
  load: 'Full load',
  domReady: 'DOM ready',
  memory: 'Memory',
  redirect: 'Redirect',
  cache: 'Cache',
  dns: 'DNS',
  connect: 'Connect',
  tls: 'TLS',
  download: 'Download',
  loadHandler: 'Load handler',
}

export const NAMED_WORDS: Record<NamedMetric, { title: string; column: string }> = {
  request: { title: 'Slowest API calls', column: 'Call' },
  server: { title: 'Slowest server routes', column: 'Server route' },
  step: { title: 'Slowest steps', column: 'Step' },
}

/** What a chart or a row is about. */
export interface Subject {
  metric: Metric
  name?: string
}

/** A subject as one value of the URL's query: `lcp`, or `request GET /api/cart`. */
export function subjectKey({ metric, name }: Subject): string {
  return name ? `${metric} ${name}` : metric
}

export function parseSubject(key: string): Subject {
  const named = NAMED_METRICS.find((metric) => key.startsWith(`${metric} `))
  if (named) return { metric: named, name: key.slice(named.length + 1) }
  return { metric: PAGE_METRICS.find((metric) => metric === key) ?? 'lcp' }
}

export function subjectLabel({ metric, name }: Subject): string {
  return name ?? METRIC_LABELS[metric as PageMetric]
}

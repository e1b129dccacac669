export const MAX_BATCH_TIMINGS = 1000

/** Measured once per page load or route change. */
export const PAGE_METRICS = [
  // The length of one phase of a load.
  'redirect',
  'cache',
  'dns',
  'connect',
  'tls',
  'download',
  'loadHandler',
  // The time from the start of a load.
  'firstByte',
  'domReady',
  'load',
  'firstRender',
  'fcp',
  'lcp',
  // After the load.
  'inp',
  'cls',
  'routeChange',
  'memory',
] as const

/** Each of these has a `name`: a page's API call, a route that a server answered, or a step that the app timed. */
export const NAMED_METRICS = ['request', 'server', 'step'] as const

export type PageMetric = (typeof PAGE_METRICS)[number]
export type NamedMetric = (typeof NAMED_METRICS)[number]
export type Metric = PageMetric | NamedMetric

export interface Timing {
  metric: Metric
  /** Milliseconds, but bytes for `memory` and a score for `cls`. */
  value: number
  /** The page's route pattern, such as `/orders/:id`, or failing that its URL. A server leaves it out. */
  route?: string
  /** A method and URL for `request`, a method and pattern for `server` (`GET /api/orders/:id`), any text for `step`. */
  name?: string
}

/** The body of `POST /api/projects/{project}/performance`. It is counted each time it arrives, so never resend one. */
export interface PerformanceBatch {
  environment?: string
  release?: string
  /** The share of page loads that are measured. Page views are scaled up by it. */
  sampleRate?: number
  /** The route of each page view. */
  views?: string[]
  timings?: Timing[]
}

/** The highest value that is still good, and the highest that is not yet poor, as web.dev rates a 75th percentile. */
export const METRIC_BANDS: Partial<Record<Metric, readonly [good: number, poor: number]>> = {
  firstByte: [800, 1800],
  fcp: [1800, 3000],
  lcp: [2500, 4000],
  inp: [200, 500],
  cls: [0.1, 0.25],
}

export type Rating = 'good' | 'needs improvement' | 'poor'

export function rateMetric(metric: Metric, value: number): Rating | undefined {
  const bands = METRIC_BANDS[metric]
  return bands && (value <= bands[0] ? 'good' : value <= bands[1] ? 'needs improvement' : 'poor')
}

/** With the digits that a percentile's accuracy supports, and one more where it would read as a limit that it is over. */
export function formatMetric(metric: Metric, value: number): string {
  const extraDigits = (rounded: string): number => Number(rateMetric(metric, +rounded) !== rateMetric(metric, value))
  if (metric === 'cls') return value.toFixed(2 + extraDigits(value.toFixed(2)))
  if (metric === 'memory') return `${Number((value / 1e6).toPrecision(3))} MB`
  if (value < 999.5) return `${value < 10 ? Number(value.toFixed(1)) : Math.round(value)} ms`
  return `${value < 99_950 ? (value / 1000).toPrecision(3 + extraDigits(value.toPrecision(3))) : Math.round(value / 1000)} s`
}

export interface Percentiles {
  count: number
  p50: number
  p75: number
  p95: number
}

export interface PageSpeed {
  /** An estimate, where it is above `measuredViews`. */
  views: number
  measuredViews: number
  /** An estimate of the distinct visitors behind `measuredViews`. */
  visitors: number
  metrics: Partial<Record<PageMetric, Percentiles>>
}

export interface NamedSpeed extends Percentiles {
  metric: NamedMetric
  name: string
}

/** The answer of `GET /api/projects/{project}/performance`. */
export interface PerformanceSummary extends PageSpeed {
  from: string
  to: string
  /** Most viewed first. */
  routes: (PageSpeed & { route: string })[]
  /** Slowest first, by p75. */
  named: NamedSpeed[]
  /** The releases measured in the period, whatever the filters, newest first. */
  releases: string[]
  /** Every environment of the project that has timings. */
  environments: string[]
}

/** The answer of `GET /api/projects/{project}/performance/trend`. */
export interface PerformanceTrend {
  step: 'hour' | 'day'
  /** Oldest first. `percentiles` is null where nothing was measured. */
  points: { time: string; percentiles: Percentiles | null }[]
}

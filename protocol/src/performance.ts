/** Timings of one route, in milliseconds unless the metric says otherwise. */
export interface PerformanceBatch {
  environment?: string
  release?: string
}

import type { PageMetric } from '@vue-witness/protocol'

const navigationEntry = () =>
  performance.getEntriesByType('navigation')[0] as
    (PerformanceNavigationTiming & { activationStart?: number }) | undefined

/** A prerendered page starts to load before the user asks for it, and that time is no wait of theirs. */
export function sinceShown(time: number): number {
  return Math.max(time - (navigationEntry()?.activationStart ?? 0), 0)
}

/** What the browser knows of the load. A point that the load has yet to reach is `NaN`. */
export function loadTimings(): Partial<Record<PageMetric, number>> {
  const entry = navigationEntry()
  const memory = (performance as { memory?: { usedJSHeapSize: number } }).memory?.usedJSHeapSize
  if (!entry?.responseStart) return { memory }

  const { connectEnd, responseStart } = entry
  const tlsStart = entry.secureConnectionStart || connectEnd
  const loadEnd = entry.loadEventEnd || NaN
  return {
    redirect: entry.redirectEnd - entry.redirectStart,
    cache: entry.domainLookupStart - entry.fetchStart,
    dns: entry.domainLookupEnd - entry.domainLookupStart,
    connect: tlsStart - entry.connectStart,
    tls: connectEnd - tlsStart,
    firstByte: sinceShown(responseStart),
    download: (entry.responseEnd || NaN) - responseStart,
    domReady: sinceShown(entry.domContentLoadedEventEnd || NaN),
    loadHandler: loadEnd - entry.loadEventStart,
    load: sinceShown(loadEnd),
    memory,
  }
}

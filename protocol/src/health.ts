import { formatRelease, type Release, type VisitCounts } from './releases.ts'

/** What the visits since a fix say of it. None of them has met the fault, or the issue would be open. */
export interface Fix {
  /** The first release that should have the fix. */
  release: string | null
  /** The visits that could have met the fault: those to `routes`, or all if it is empty. */
  visits: number
  routes: string[]
  /** How many of them would have met it before the fix. */
  expected: number
  verdict: 'holds' | 'unknown'
}

/** `12%`, or `0.4%` */
export function formatFailedShare({ visits, failedVisits }: VisitCounts): string {
  const share = failedVisits / Math.max(visits, 1)
  return share.toLocaleString('en', { style: 'percent', maximumSignificantDigits: share < 0.995 ? 2 : 3 })
}

/** `Worse than 1.4.0: 12% of 200 visits failed, against 2% of 5,000.` */
export function describeHealth({ health, previous }: Pick<Release, 'health' | 'previous'>): string {
  if (health.visits === 0) return 'No visits yet.'
  const own = `${formatFailedShare(health)} of ${countVisits(health.visits)} failed`
  if (!previous?.visits) return `${own}. There are no earlier visits to compare with.`
  const start = {
    better: 'Better than',
    same: 'About the same as',
    worse: 'Worse than',
    unknown: 'Too few visits to compare with',
  }[health.verdict]
  const before = `${formatFailedShare(previous)} of ${previous.visits.toLocaleString('en')}`
  return `${start} ${formatRelease(previous.name)}: ${own}, against ${before}.`
}

/** `None in 340 visits to /orders/:id, where 41 were expected.` */
export function describeFix({ visits, routes, expected, verdict }: Fix): string {
  const none = `in ${countVisits(visits)}${routes.length > 0 ? ` to ${routes.join(' and ')}` : ''}`
  if (verdict === 'holds') return `None ${none}, where ${expected.toLocaleString('en')} were expected.`
  return visits === 0 ? 'Too few visits to tell.' : `Too few visits to tell: none ${none} so far.`
}

function countVisits(count: number): string {
  return `${count.toLocaleString('en')} ${count === 1 ? 'visit' : 'visits'}`
}

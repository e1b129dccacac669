import { LRUCache } from 'lru-cache'
import { isErrorLevel } from '../../issues/issue.ts'
import { withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Placement } from './entry.ts'

const MAX_REMEMBERED = 40_000

/**
 * Remembers what recent visits have been counted for, so that one with many reports counts once. It is in memory, so
 * that the database holds only sums. A visit that reports to two receivers counts in each.
 */
export interface CountedVisits {
  /** Starts the claims of one transaction. They are remembered only after `keep`. */
  begin(): VisitClaims
}

export interface VisitClaims {
  /** Whether the key is new. */
  claim(key: string): boolean
  /** Call it once the transaction has committed, so that a retry after a failure still counts. */
  keep(): void
}

export function createCountedVisits(): CountedVisits {
  const counted = new LRUCache<string, true>({ max: MAX_REMEMBERED })
  return {
    begin() {
      const claimed = new Set<string>()
      return {
        claim: (key) => !counted.get(key) && !claimed.has(key) && !!claimed.add(key),
        keep: () => claimed.forEach((key) => counted.set(key, true)),
      }
    },
  }
}

/** By variant id, how many visits have met it for the first time. */
export interface NewVisits {
  /** Noise is left out of these. */
  all: Map<number, number>
  anonymous: Map<number, number>
}

/**
 * Adds each visit's first error to its release's `failed_visits`. A browser's report with no visit id counts as one
 * visit of its variant, but not as a failed visit. A server's report counts only as an anonymous visit, if it names one.
 */
export async function countFailedVisits(
  tx: Db,
  claims: VisitClaims,
  releaseIds: Map<Placement, number>,
): Promise<NewVisits> {
  const visits: NewVisits = { all: new Map(), anonymous: new Map() }
  const byRelease = new Map<number, number>()
  const addOne = (counts: Map<number, number>, id: number) => counts.set(id, (counts.get(id) ?? 0) + 1)

  for (const [{ variant, entries }, releaseId] of releaseIds) {
    for (const { report, clues, userKey } of entries) {
      const { visit, sender } = clues
      if (sender === 'server' && !visit) continue
      const isNew = !visit || claims.claim(`${visit} met ${variant.id}`)
      if (isNew && !userKey) addOne(visits.anonymous, variant.id)
      if (variant.noise !== null || sender === 'server') continue
      if (isNew) addOne(visits.all, variant.id)
      if (visit && isErrorLevel(report.head.level) && claims.claim(`${visit} failed ${releaseId}`))
        addOne(byRelease, releaseId)
    }
  }
  await withValues(
    tx,
    [...byRelease],
    (values) =>
      `update releases set failed_visits = failed_visits + column2 from (${values}) as added where id = column1`,
  )
  return visits
}

import type { Placement } from './entry.ts'

/**
 * No real app reaches this. A sender that claimed a billion repeats for each report would overflow the sums within
 * weeks.
 */
const MAX_TRUSTED_COUNT = 1e12

/** Once a variant's count has reached the limit, each further report counts as one, whatever it claims. */
export function capCounts(placements: Placement[]): void {
  for (const { variant, entries } of placements) {
    let total = variant.count
    for (const { report } of entries) {
      if (total >= MAX_TRUSTED_COUNT) report.head.count = 1
      total += report.head.count
    }
  }
}

import type { Verdict } from '@vue-witness/protocol'

/**
 * The log of the likelihood ratio at which a difference is beyond chance. It is this high because a release is judged
 * after every visit: even so, under 1 in 100 equal releases is ever called worse.
 */
const SURE = 6.5
/** The same for ruling out a large rise, which is judged one way and alerts no one. */
const LIKELY = 3
/** With enough visits, even the drift between day and night is beyond chance. */
const NOTABLE_FACTOR = 1.25
/** One or two visitors' bad luck must not roll a release back. */
const MIN_FAILED = 3
const MIN_VISITS_FOR_SAME = 50
const SMALLEST_LARGE_RISE = 0.05

/** The visits whose errors were sent, and those of them that failed. */
export interface Sample {
  size: number
  failed: number
}

/** A release that `wasWorse` stays so for as long as its share is notably higher, so that the verdict does not flicker. */
export function judge(own: Sample, before: Sample, wasWorse = false): Verdict {
  if (own.size === 0 || before.size === 0) return 'unknown'
  const pooled = (own.failed + before.failed) / (own.size + before.size)
  const isSure = evidenceAgainst(pooled, own) + evidenceAgainst(pooled, before) >= SURE
  if (failsMore(own, before) && (isSure || wasWorse)) return 'worse'
  if (failsMore(before, own) && isSure) return 'better'

  if (Math.min(own.size, before.size) < MIN_VISITS_FOR_SAME) return 'unknown'
  // A large rise doubles the failures or halves the successes, and is at least five points.
  const share = shareOf(before)
  const risen = share + Math.max(SMALLEST_LARGE_RISE, Math.min(share, (1 - share) / 2))
  return risen >= 1 || (shareOf(own) < risen && evidenceAgainst(risen, own) >= LIKELY) ? 'same' : 'unknown'
}

export function shareOf({ size, failed }: Sample): number {
  return size && failed / size
}

function failsMore(one: Sample, other: Sample): boolean {
  return one.failed >= MIN_FAILED && shareOf(one) >= NOTABLE_FACTOR * shareOf(other)
}

/** The log of how much likelier a sample is under its own share of failures than under another. */
function evidenceAgainst(share: number, { size, failed }: Sample): number {
  const term = (count: number, expected: number): number => count && count * Math.log(count / expected)
  return term(failed, size * share) + term(size - failed, size * (1 - share))
}

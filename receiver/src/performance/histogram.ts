import { METRIC_BANDS, type Percentiles } from '@vue-witness/protocol'
import { sortedSlots, type Sketch } from './sketch.ts'

// The buckets of DDSketch (Masson, Rim and Lee, 2019). Each is 2% wider than the last, so its middle is within 1% of
// every value in it, and histograms merge with no further loss. Stored histograms depend on both constants.
const GROWTH = 1.02
const SMALLEST = 1e-6
const ZERO_BUCKET = 0

/** A bucket that holds a rating's limit ends there, so that no bucket has values of two ratings. */
const LIMITS = new Map(
  Object.values(METRIC_BANDS)
    .flat()
    .map((limit) => [bucketOf(limit), limit]),
)

export function histogramOf(value: number): Sketch {
  const bucket = bucketOf(value)
  return new Map([[value > (LIMITS.get(bucket) ?? Infinity) ? bucket + 1 : bucket, 1]])
}

function bucketOf(value: number): number {
  return value < SMALLEST ? ZERO_BUCKET : 1 + Math.floor(Math.log(value / SMALLEST) / Math.log(GROWTH))
}

/** By nearest rank: p75 is the smallest value that 75% of the values are at or under. */
export function percentilesOf(histogram: Sketch): Percentiles {
  const buckets = sortedSlots(histogram)
  const count = buckets.reduce((sum, [, inBucket]) => sum + inBucket, 0)
  const percentile = (percent: number): number => {
    let remaining = Math.ceil((count * percent) / 100)
    const found = buckets.find(([, inBucket]) => (remaining -= inBucket) <= 0)
    return valueOf(found?.[0] ?? ZERO_BUCKET)
  }
  return { count, p50: percentile(50), p75: percentile(75), p95: percentile(95) }
}

function valueOf(bucket: number): number {
  if (bucket === ZERO_BUCKET) return 0
  // The bucket after a limit reaches further down, so it is its usual start that is within 2% of all its values.
  const exponent = bucket - (LIMITS.has(bucket - 1) ? 1 : 0.5)
  return LIMITS.get(bucket) ?? Number((SMALLEST * GROWTH ** exponent).toPrecision(4))
}

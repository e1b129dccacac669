import { PerformanceObserver } from 'node:perf_hooks'
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8'

const USUAL_FACTOR = 2

/**
 * Keeps each half of V8's young generation to about `bytes`. `--max-semi-space-size` is read only at the start, but the
 * factor by which it grows is read at each growth. V8 shrinks it when idle, and it may then grow again.
 */
export function capYoungGeneration(bytes: number): void {
  let factor = USUAL_FACTOR
  new PerformanceObserver(() => {
    const wanted = youngBytes() * USUAL_FACTOR > bytes ? 1 : USUAL_FACTOR
    if (wanted !== factor) setFlagsFromString(`--semi-space-growth-factor=${wanted}`)
    factor = wanted
  }).observe({ type: 'gc' })
}

function youngBytes(): number {
  const space = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')
  return space ? space.space_used_size + space.space_available_size : 0
}

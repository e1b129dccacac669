import type { PageMetric } from '@vue-witness/protocol'
import { onCLS, onFCP, onINP, onLCP } from 'web-vitals'
import { attempt } from '../core/guard.ts'
import type { Recorder } from './recorder.ts'

/** web-vitals has no undo. Its observers stay until the page ends, and a stopped recorder ignores them. */
export function watchVitals({ add }: Recorder): void {
  const counted = new Set<string>()
  for (const observe of [onLCP, onINP, onCLS, onFCP]) {
    attempt(() =>
      observe(({ id, name, value, entries, navigationStartTime }) => {
        // INP and CLS come again each time that the page is hidden, and a histogram can't take a value back.
        if (counted.has(id)) return
        counted.add(id)
        add(name.toLowerCase() as PageMetric, value, entries[0]?.startTime ?? navigationStartTime ?? 0)
      }),
    )
  }
}

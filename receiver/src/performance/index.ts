import { groupBy } from '../collections/group-by.ts'
import type { Context } from '../platform/context.ts'
import type { Part } from '../platform/part.ts'
import { chunks } from '../platform/storage/chunks.ts'
import { createWriter } from '../platform/storage/group-commit.ts'
import { expireMeasurements } from './expire.ts'
import { recordMeasurements } from './record.ts'
import { performanceRoutes, type CheckRate } from './routes.ts'
import type { Measurement } from './tally.ts'

/** More than a page sends. A longer batch would hold the write lock for long, so it takes several commits. */
const MEASUREMENTS_PER_PIECE = 300

interface Batch {
  project: string
  measurements: Measurement[]
}

/** The way of a timing: check, cap its names, merge it into its hour and day. No timing is kept by itself. */
export function createPerformance(context: Context, checkRate: CheckRate): Part {
  const { store, now } = context

  async function commit(batches: Batch[]): Promise<void[]> {
    await store.write(async (tx, announce) => {
      for (const [project, own] of groupBy(batches, (batch) => batch.project)) {
        const measurements = own.flatMap((batch) => batch.measurements)
        await recordMeasurements(tx, project, measurements, now())
        announce({ type: 'timings', project })
      }
    })
    return batches.map(() => undefined)
  }
  const writer = createWriter(commit, ({ measurements }) => measurements.length)

  async function record(project: string, all: Measurement[]): Promise<void> {
    for (const measurements of chunks(all, MEASUREMENTS_PER_PIECE)) await writer.add({ project, measurements })
  }

  return {
    routes: performanceRoutes(context, checkRate, record),
    expire: () => expireMeasurements(context),
    close: writer.drain,
  }
}

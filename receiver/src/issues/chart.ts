import type { ChartPeriod } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db } from '../platform/storage/store.ts'
import { stepsOf } from '../time/steps.ts'
import { HOUR } from '../time/units.ts'

interface Chart {
  start: number
  stepHours: number
  /** By issue id, oldest step first. */
  counts: Map<number, number[]>
}

/** Counts the issues' reports in equal steps. */
export async function readChart(db: Db, issueIds: number[], period: ChartPeriod, now: number): Promise<Chart> {
  const { start, end, steps, stepHours } = stepsOf(period, now)
  const counts = new Map(issueIds.map((id) => [id, new Array<number>(steps).fill(0)]))
  for (const ids of chunks(issueIds)) {
    // `cross join` keeps SQLite from starting at the index by hour, which covers every issue.
    const rows = await db
      .selectFrom('variants')
      .crossJoin('variant_hours')
      .select(['issue_id', 'hour', sql<number>`sum(variant_hours.count)`.as('count')])
      .whereRef('variant_id', '=', 'variants.id')
      .where('issue_id', 'in', ids)
      .where('hour', '>=', start)
      .where('hour', '<', end)
      .groupBy(['issue_id', 'hour'])
      .execute()
    for (const { issue_id, hour, count } of rows)
      counts.get(issue_id)![Math.floor((hour - start) / (stepHours * HOUR))]! += count
  }
  return { start, stepHours, counts }
}

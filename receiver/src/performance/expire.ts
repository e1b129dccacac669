import { sql } from 'kysely'
import type { Context } from '../platform/context.ts'
import { deleteSome, sweep, sweepRows } from '../platform/storage/steps.ts'
import { DAY, HOUR, startOfHour } from '../time/units.ts'
import { LABEL_LIFETIME } from './caps.ts'

const SERIES_PER_PIECE = 50

/** Deletes whole days, so that the hourly tallies that remain still add up to the daily ones. */
export async function expireMeasurements(
  context: Context,
  days = context.config.retentionDays,
  projects?: string[],
): Promise<void> {
  const { store, now } = context
  const cutoff = (Math.floor(now() / DAY) - days) * DAY
  const isOld = sql<boolean>`span in (${HOUR}, ${DAY}) and start < ${cutoff}`
  const isEmpty = sql<boolean>`not exists (select 1 from performance_tallies where series = key)`
  const withOld = store.jobScan
    .selectFrom('performance_series')
    .select('key')
    .where('created_at', '<', cutoff)
    .$if(projects !== undefined, (query) => query.where('project', 'in', ['', ...projects!]))
    .where(sql<boolean>`exists (select 1 from performance_tallies where series = key and ${isOld})`)
  await sweep(context, withOld, SERIES_PER_PIECE, async (tx, rows) => {
    const keys = rows.map(({ key }) => key)
    const tallies = sql`series in (${sql.join(keys)}) and ${isOld}`
    if (await deleteSome(tx, 'performance_tallies', ['series', 'span', 'start'], tallies)) return 'more'
    await tx.deleteFrom('performance_series').where('key', 'in', keys).where(isEmpty).execute()
  })

  const isUnused = sql`last_hour < ${startOfHour(now()) - LABEL_LIFETIME}`
  await sweepRows(context, 'performance_labels', ['project', 'kind', 'value'], isUnused)
}

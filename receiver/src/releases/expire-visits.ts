import { sql } from 'kysely'
import type { Context } from '../platform/context.ts'
import { sweepRows } from '../platform/storage/steps.ts'
import { DAY } from '../time/units.ts'

/** Deletes the older counts by hour and by route, of some projects or of all. A release keeps its totals. */
export async function expireVisits(
  context: Context,
  days = context.config.retentionDays,
  projects?: string[],
): Promise<void> {
  const cutoff = context.now() - days * DAY
  const releases = context.store.jobScan
    .selectFrom('releases')
    .select('id')
    .$if(projects !== undefined, (query) => query.where('project', 'in', ['', ...projects!]))
  const silent = releases.where('visited_at', '<', cutoff)
  await sweepRows(
    context,
    'release_hours',
    ['release_id', 'hour'],
    sql`hour < ${cutoff}`,
    sql`release_id in ${releases}`,
  )
  await sweepRows(context, 'release_routes', ['release_id', 'route'], sql`true`, sql`release_id in ${silent}`)
}

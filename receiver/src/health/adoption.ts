import type { Adoption, ChartPeriod } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { groupBy } from '../collections/group-by.ts'
import type { Db } from '../platform/storage/store.ts'
import type { Place } from '../releases/timeline.ts'
import { stepsOf } from '../time/steps.ts'
import { HOUR, toIso } from '../time/units.ts'

const CHARTED_RELEASES = 8

export async function readAdoption(scan: Db, place: Place, period: ChartPeriod, now: number): Promise<Adoption> {
  const { start, end, stepHours, steps } = stepsOf(period, now)
  const hours = scan
    .selectFrom('releases')
    .innerJoin('release_hours', 'release_id', 'id')
    .where((eb) => eb.and(place))
    .where('hour', '>=', start)
    .where('hour', '<', end)
  const visits = sql<number>`sum(release_hours.visits)`
  const busiest = hours.select('id').groupBy('id').orderBy(visits, 'desc').orderBy('id').limit(CHARTED_RELEASES)
  const charted = await hours
    .select(['name', 'hour', 'release_hours.visits'])
    .where('id', 'in', busiest)
    .orderBy('live_at')
    .execute()

  function bySteps(rows: { hour: number; visits: number }[]): number[] {
    const counts = new Array<number>(steps).fill(0)
    for (const { hour, visits } of rows) counts[Math.floor((hour - start) / (stepHours * HOUR))]! += visits
    return counts
  }

  return {
    start: toIso(start),
    stepHours,
    releases: [...groupBy(charted, ({ name }) => name)].map(([name, rows]) => ({
      name: name || null,
      visits: bySteps(rows),
    })),
    total: bySteps(
      await hours
        .select(['hour', visits.as('visits')])
        .groupBy('hour')
        .execute(),
    ),
  }
}

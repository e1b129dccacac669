import type { Release, VisitCounts } from '@vue-witness/protocol'
import type { InferResult } from 'kysely'
import type { Db } from '../platform/storage/store.ts'
import { judge, shareOf, type Sample } from './verdict.ts'

/** Selects releases, each with the visits of the one that was live before it. */
export function comparedReleases(db: Db) {
  return db
    .selectFrom('releases')
    .leftJoin('releases as earlier', (join) =>
      join
        .onRef('earlier.project', '=', 'releases.project')
        .onRef('earlier.environment', '=', 'releases.environment')
        .onRef('earlier.name', '=', 'releases.previous'),
    )
    .selectAll('releases')
    .select([
      'earlier.visits as previous_visits',
      'earlier.sampled_visits as previous_sampled_visits',
      'earlier.failed_visits as previous_failed_visits',
    ])
}

export type ComparedRelease = InferResult<ReturnType<typeof comparedReleases>>[number]

export function samplesOf(row: ComparedRelease): { own: Sample; before: Sample } {
  // A visit's report can arrive although the request that counts the visit was lost.
  const sample = (size: number, failed: number): Sample => ({ size, failed: Math.min(failed, size) })
  return {
    own: sample(row.sampled_visits, row.failed_visits),
    before: sample(row.previous_sampled_visits ?? 0, row.previous_failed_visits ?? 0),
  }
}

export function healthOf(row: ComparedRelease): Pick<Release, 'health' | 'previous'> {
  const { own, before } = samplesOf(row)
  const counts = (visits: number, sample: Sample): VisitCounts => ({
    visits,
    failedVisits: Math.round(visits * shareOf(sample)),
  })
  return {
    health: { ...counts(row.visits, own), verdict: judge(own, before, row.worse_at !== null) },
    previous: row.previous === null ? null : { name: row.previous, ...counts(row.previous_visits ?? 0, before) },
  }
}

import type { ReleaseState } from '@vue-witness/protocol'
import { sql, type InferResult, type RawBuilder } from 'kysely'
import type { Db } from '../platform/storage/store.ts'
import { comparedReleases } from './compare.ts'

/** Selects releases, each with what has taken over from it. */
export function placedReleases(db: Db) {
  const successors = (which: RawBuilder<unknown>) => sql<number | null>`(
    select 1 from releases as other
    where other.project = releases.project and other.environment = releases.environment
      and other.current_at >= coalesce(releases.current_at, 0) and other.id <> releases.id and ${which} limit 1)`
  const isLater = sql`(other.current_at > coalesce(releases.current_at, 0) or other.id > releases.id)`
  return comparedReleases(db).select([
    successors(isLater).as('is_replaced'),
    successors(sql`other.live_at < releases.live_at`).as('is_replaced_by_earlier'),
  ])
}

export function stateOf(release: InferResult<ReturnType<typeof placedReleases>>[number]): ReleaseState {
  if (release.live_at === null) return 'build'
  if (!release.is_replaced) return 'live'
  if (release.current_at === null) return 'partial'
  return release.is_replaced_by_earlier ? 'rolled-back' : 'replaced'
}

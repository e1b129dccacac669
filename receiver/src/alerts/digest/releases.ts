import type { DigestSection } from '@vue-witness/protocol'
import { healthOf } from '../../health/compare.ts'
import { placedReleases, stateOf } from '../../health/state.ts'
import { proveFix } from '../../issues/fix/proof.ts'
import { toIssue } from '../../issues/issue.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Place } from '../../releases/timeline.ts'
import { DAY, HOUR } from '../../time/units.ts'
import type { DigestPeriod } from './activity.ts'

const LISTED_RELEASES = 5
const LISTED_FIXES = 10
/** A fix is listed for this long after its issue was resolved, or last met. */
const FIX_WATCHED_FOR = 7 * DAY

/** The environments in which a release went live, and had visits. That is news even if nothing failed. */
export function placesWithDeploys(db: Db, { from, to }: DigestPeriod): Promise<Place[]> {
  return db
    .selectFrom('releases')
    .select(['project', 'environment'])
    .distinct()
    .where('visited_at', '>', from - HOUR)
    .where('current_at', '>=', from)
    .where('live_at', '<=', to)
    .execute()
}

export async function judgedReleases(db: Db, place: Place, { from }: DigestPeriod): Promise<DigestSection['releases']> {
  const rows = await placedReleases(db)
    .where('releases.project', '=', place.project)
    .where('releases.environment', '=', place.environment)
    .where('releases.current_at', 'is not', null)
    .where('releases.visits', '>', 0)
    .orderBy('releases.current_at', 'desc')
    .limit(LISTED_RELEASES)
    .execute()
  return rows
    .filter((row, index) => index === 0 || row.live_at! >= from)
    .map((row) => ({ id: row.id, name: row.name, state: stateOf(row), ...healthOf(row) }))
}

export async function recentFixes(db: Db, place: Place, { from }: DigestPeriod): Promise<DigestSection['fixes']> {
  const since = from - FIX_WATCHED_FOR
  const resolved = await db
    .selectFrom('issues')
    .selectAll()
    .where((eb) => eb.and({ ...place, status: 'resolved' }))
    .where((eb) => eb('resolved_at', '>', since).or('last_seen', '>', since))
    .orderBy('count', 'desc')
    .orderBy('id')
    .limit(LISTED_FIXES)
    .execute()
  const fixes = []
  for (const issue of resolved) {
    const fix = await proveFix(db, issue)
    if (fix?.visits) fixes.push({ issue: toIssue(issue), fix })
  }
  return fixes
}

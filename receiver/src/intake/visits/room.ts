import { groupOf } from '../../platform/environments.ts'
import { EVERY_ENVIRONMENT } from '../../platform/storage/tables/releases.ts'
import type { Timeline } from '../../releases/going-live.ts'
import { releaseNamed } from '../../releases/timeline.ts'
import { HOUR } from '../../time/units.ts'

/**
 * Any page can invent releases and environments, so visits may add only so many an hour to each group of a project's
 * environments. This is apart from the quotas of reports, which visits must never use up.
 */
export async function hasRoomFor({ tx, place, live, now }: Timeline, name: string, perHour: number): Promise<boolean> {
  if (perHour === 0 || live?.name === name || (await releaseNamed(tx, place, name))) return true
  // Invented names must not keep the team's own next build out.
  if (live && (await releaseNamed(tx, { ...place, environment: EVERY_ENVIRONMENT }, name))) return true
  const added = await tx
    .selectFrom('releases')
    .select('environment')
    .where('visited_at', '>', now - 2 * HOUR)
    .where('created_at', '>', now - HOUR)
    .where('project', '=', place.project)
    .execute()
  return added.filter(({ environment }) => groupOf(environment) === groupOf(place.environment)).length < perHour
}

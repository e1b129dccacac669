import { groupBy } from '../../collections/group-by.ts'
import type { Db } from '../../platform/storage/store.ts'
import { noteInUse, openTimeline } from '../../releases/going-live.ts'
import type { Takeovers } from '../../releases/takeovers.ts'
import { startOfHour } from '../../time/units.ts'
import type { Entry, Placement } from './entry.ts'

/** Notes that the placements' releases are in use, and gives the id of each one's release. */
export async function noteReleases(
  tx: Db,
  takeovers: Takeovers,
  placements: Placement[],
  now: number,
): Promise<Map<Placement, number>> {
  const hour = startOfHour(now)
  const releaseIds = new Map<Placement, number>()
  for (const ofPlace of groupBy(placements, ({ issue }) => `${issue.project} ${issue.environment}`).values()) {
    const { project, environment } = ofPlace[0]!.issue
    const timeline = await openTimeline(tx, { project, environment }, now)
    const byRelease = groupBy(ofPlace, ({ variant }) => variant.release ?? '')
    for (const [name, own] of byRelease) {
      const release = await noteInUse(timeline, name, 'reports')
      for (const placement of own) releaseIds.set(placement, release.id)
      if (release.reported_at !== hour)
        await tx.updateTable('releases').set({ reported_at: hour }).where('id', '=', release.id).execute()
      // A group with several releases shows no unbroken run of reports from one, so each release then counts once.
      const entries = own.flatMap((placement) => placement.entries)
      await takeovers.noteReports(timeline, release, (byRelease.size > 1 ? entries.slice(-1) : entries).map(visitorOf))
    }
  }
  return releaseIds
}

/** Where the app names no user, each load of the page stands for one. */
function visitorOf({ report: { head }, clues, userKey }: Entry): string | undefined {
  return clues.sender === 'server' ? undefined : (userKey ?? clues.visit ?? `${head.userAgent} ${clues.loadedAt}`)
}

import { LRUCache } from 'lru-cache'
import { HOUR } from '../time/units.ts'
import { takeOver, type Timeline } from './going-live.ts'
import { hasVisits, type KnownRelease } from './timeline.ts'

/** Where there are no visits, this many visitors in a row are taken for more than the tabs that were left open. */
const RUN_OF_REPORTERS = 20
/** On a quiet site, a new release that has had this many visits to itself, over an hour, has had all the traffic. */
const QUIET_RUN = 3
const MAX_ENVIRONMENTS = 10_000

/** The visits or reports that have come from one release, with none from another in between. */
interface Run {
  releaseId: number
  since: number
  visitors: Set<string | number>
}

/**
 * Finds rollbacks: a release that all the latest visits come from is the one that people get. Call these in the order
 * of arrival. Runs are kept in memory, since a receiver's own share of the traffic is a fair sample of it.
 */
export interface Takeovers {
  noteVisit(timeline: Timeline, release: KnownRelease): Promise<void>
  /** Each report with no visitor, as from a server, counts by itself. */
  noteReports(timeline: Timeline, release: KnownRelease, visitors: (string | undefined)[]): Promise<void>
}

export function createTakeovers(): Takeovers {
  const runs = new LRUCache<string, Run>({ max: MAX_ENVIRONMENTS })

  async function extendRun(
    timeline: Timeline,
    release: KnownRelease,
    arrivals: (string | undefined)[],
    needed: number,
  ): Promise<void> {
    if (!release.name) return
    const { live, now } = timeline
    const key = `${release.project} ${release.environment}`
    const isLive = release.id === live?.id
    if (isLive && release.is_adopted) return void runs.delete(key)
    if (runs.get(key)?.releaseId !== release.id)
      runs.set(key, { releaseId: release.id, since: now, visitors: new Set() })
    const { visitors, since } = runs.get(key)!
    for (const visitor of arrivals) visitors.add(visitor ?? visitors.size)

    const isAdopted = visitors.size >= needed || (isLive && visitors.size >= QUIET_RUN && now - since >= HOUR)
    const outlastsPreview = release.name === live?.previous && !live.is_adopted && visitors.size > live.visits
    if (isAdopted || outlastsPreview) await takeOver(timeline, release, { isAdopted })
  }

  return {
    noteVisit(timeline, release) {
      // The longest run that chance gives, while two releases share the traffic, grows with the logarithm of the visits.
      const visits = Math.max(release.visits, timeline.live?.visits ?? 0, timeline.live?.previous_visits ?? 0)
      return extendRun(timeline, release, [undefined], 3 + Math.log2(1 + visits))
    },
    async noteReports(timeline, release, visitors) {
      if (!hasVisits(timeline.live)) await extendRun(timeline, release, visitors, RUN_OF_REPORTERS)
    },
  }
}

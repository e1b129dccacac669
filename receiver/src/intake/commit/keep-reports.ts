import { deferTasks } from '../../issues/deferred/tasks.ts'
import { NEWEST_PER_ISSUE, pushedOutReports } from '../../issues/reports/sample.ts'
import { keepLatestOfSample } from '../../issues/users/latest.ts'
import { hasManyVariants } from '../../issues/variants.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { storedJson } from '../analyse/analysis.ts'
import type { Entry, Placement } from './entry.ts'
import { countInReleases } from './in-release.ts'
import type { ToReportRow } from './report-rows.ts'

/**
 * An issue's first reports in a release are never pruned. Nor is each variant's first, which late maps regroup it by.
 */
const PINNED_PER_RELEASE = 3
/** A sample is pruned each time that it has grown by this many reports. */
const PRUNE_STEP = 50
/** Pruning an issue takes two queries. Further issues that are due in the same commit are deferred. */
const PRUNES_PER_COMMIT = 10
/** A larger sample, as a merge can leave, is pruned in a deferred task. */
const MOST_PRUNED_IN_A_COMMIT = 1000
/** Past this count, only the newest report of each commit is written: the others would be pushed out at once. */
const STORM_COUNT = 1000

export interface Samples {
  /** By issue id, how many reports each now has. */
  storedReports: Map<number, number>
  sampled: Set<Entry>
}

/** Stores the reports that belong in their issues' samples. */
export async function keepSamples(tx: Db, byIssue: Placement[][], toRow: ToReportRow): Promise<Samples> {
  const positionOf = await findPositions(tx, byIssue.flat())
  const kept = []
  const sampled = new Set<Entry>()
  const stored = new Map<number, number>()
  for (const placements of byIssue) {
    const { issue } = placements[0]!
    const keptBefore = kept.length
    for (const placement of placements) {
      const { variant, entries } = placement
      const position = positionOf(placement)
      for (const entry of entries) {
        const pinned = position.reports < PINNED_PER_RELEASE || (variant.count === 0 && entry === entries[0])
        position.reports += entry.report.head.count
        if (!pinned && issue.count >= STORM_COUNT && entry !== entries.at(-1)) continue
        sampled.add(entry)
        kept.push({ ...(await toRow(entry, variant.id)), pinned: Number(pinned), ...diagnosisOf(entry) })
      }
    }
    stored.set(issue.id, issue.stored_reports + kept.length - keptBefore)
  }
  // A report resent after its receipt has expired may still be in the sample.
  await insertRows(tx, 'reports', kept, 'on conflict do nothing')

  const due = byIssue.flatMap(([first]) => {
    const { id, stored_reports: before } = first!.issue
    const after = stored.get(id)!
    const passedStep = Math.floor(after / PRUNE_STEP) > Math.floor(before / PRUNE_STEP)
    return passedStep && after >= NEWEST_PER_ISSUE + PRUNE_STEP ? id : []
  })
  const later = due.splice(PRUNES_PER_COMMIT)
  for (const id of due) {
    if (stored.get(id)! > MOST_PRUNED_IN_A_COMMIT || (await hasManyVariants(tx, id))) later.push(id)
    else stored.set(id, stored.get(id)! - (await prune(tx, id)))
  }
  await deferTasks(tx, 'sample', later)
  return { storedReports: stored, sampled }
}

/** How many reports of its issue and release came before a placement. With no map, a release has many variants. */
async function findPositions(tx: Db, placements: Placement[]): Promise<(placement: Placement) => { reports: number }> {
  const isInDoubt = ({ variant, entries }: Placement): boolean =>
    variant.count < PINNED_PER_RELEASE && entries[0]!.analysis.missingMaps.length > 0
  const earlier = placements.filter((placement) => placement.issue.count > 0 && isInDoubt(placement))
  const inRelease = await countInReleases(
    tx,
    earlier.map(({ issue, variant }) => [issue.id, variant.release]),
  )
  return (placement) => {
    const { issue, variant } = placement
    return isInDoubt(placement) ? inRelease(issue.id, variant.release) : { reports: variant.count }
  }
}

function diagnosisOf({ analysis }: Entry): { awaiting_maps_since: number | null; diagnosis: string } {
  const awaiting_maps_since = analysis.missingMaps.length > 0 ? analysis.generation : null
  return { awaiting_maps_since, diagnosis: storedJson(analysis) }
}

/** Gives how many reports have gone. */
async function prune(tx: Db, issueId: number): Promise<number> {
  const ids = idsOf(await pushedOutReports(tx, issueId).execute())
  if (ids.length === 0) return 0
  await keepLatestOfSample(tx, ids)
  await tx.deleteFrom('reports').where('id', 'in', ids).execute()
  return ids.length
}

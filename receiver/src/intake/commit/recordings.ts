import { withoutRecording, whyNotReplayable } from '../../issues/reproduction/recordings.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Entry, Placement } from './entry.ts'

/** Chooses a report for each issue and release that lacks a recording. It must be in the sample, which will keep it. */
export async function wantedRecordings(tx: Db, placements: Placement[], sampled: Set<Entry>): Promise<Set<Entry>> {
  const offers = placements.flatMap(({ issue, variant, entries }) => {
    const entry = entries.findLast((entry) => entry.clues.witnessed.recorded && sampled.has(entry))
    if (!entry || whyNotReplayable({ kind: issue.kind, noise: variant.noise }, entry.report.head.capture)) return []
    return { issueId: issue.id, release: variant.release, entry }
  })
  return new Set((await withoutRecording(tx, offers)).map(({ entry }) => entry))
}

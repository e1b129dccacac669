import { setTimeout as pause } from 'node:timers/promises'
import type { Change, StoredReport } from '@vue-witness/protocol'
import type { MapThread } from '../../analysis/frames/thread/map-thread.ts'
import type { Context } from '../../platform/context.ts'
import { isOutage } from '../../platform/storage/outage.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { createReleaseComparer, type CompareRelease } from '../../releases/changes.ts'
import { readMapGeneration } from '../../releases/map-generation.ts'
import { previousUpload } from '../../releases/timeline.ts'
import type { Sources } from '../../releases/source-files.ts'
import { SECOND } from '../../time/units.ts'
import { findIssue } from '../issue.ts'
import { selectReports, toStoredReport } from '../reports/stored.ts'
import { readerOf } from '../variants.ts'
import { compareReleases, framesToCompare, type SourceAnalysis } from './compare-releases.ts'

/** After this, a mail goes and a page is shown without the change. The work goes on, and the dashboard gets it. */
const LONGEST_WAIT = 1.5 * SECOND
const MAX_IN_PROGRESS = 8
const UNKNOWN: SourceAnalysis = { change: null, propMismatch: null }

/** The `content` of a row of `issue_changes`. Older rows hold the change alone. */
type StoredAnalysis = SourceAnalysis & { previous?: string | undefined }

export interface Changes {
  /** What the sources tell of an issue, in the release in which it began or last returned, if that is known in time. */
  find(issueId: number): Promise<SourceAnalysis>
  ofRelease: CompareRelease
  close(): Promise<void>
}

/** A change is worked out when it is first wanted, and then kept, since it outlasts the maps. */
export function createChanges(context: Context, thread: MapThread, sources: Sources): Changes {
  const { store, stopping, fail } = context
  const inProgress = new Map<number, Promise<SourceAnalysis>>()

  async function analyse(issue: IssueRow): Promise<SourceAnalysis> {
    const since = issue.returned_at ?? 0
    const generation = await readMapGeneration(store.db, issue.project)
    const stored = await store.db
      .selectFrom('issue_changes')
      .selectAll()
      .where((eb) => eb.and({ issue_id: issue.id, since }))
      .executeTakeFirst()
    const { previous: comparedWith, ...earlier } = parseStored(stored?.content)
    if (earlier.change || inProgress.size > MAX_IN_PROGRESS) return earlier

    const report = await firstReportSince(await readerOf(store, issue.id), issue.id, since)
    const frames = report ? framesToCompare(report, issue.file) : []
    if (!report || frames.length === 0) return earlier
    const previous = report.release ? await previousUpload(store.db, issue, report.release) : undefined
    // With one release, only the props of a missing value can be checked.
    if (!previous && !report.finding) return earlier
    // Further maps, or an earlier release, may make up for what was missing.
    if (stored?.generation === generation && previous === comparedWith) return earlier

    const found = await compareReleases(sources, thread, report, frames, previous)
    const analysis = { ...found, propMismatch: found.propMismatch ?? earlier.propMismatch }
    const row = { issue_id: issue.id, since, generation, content: JSON.stringify({ ...analysis, previous }) }
    await store.write(async (tx, announce) => {
      if ((await findIssue(tx, issue.id))?.id !== issue.id) return
      await tx
        .insertInto('issue_changes')
        .values(row)
        .onConflict((conflict) => conflict.column('issue_id').doUpdateSet(row))
        .execute()
      if (found.change || found.propMismatch) announce({ type: 'issues', ids: [issue.id] })
    })
    return analysis
  }

  function giveUp(error: unknown): SourceAnalysis {
    if (!stopping?.aborted && !isOutage(error)) fail(error)
    return UNKNOWN
  }

  return {
    async find(issueId) {
      const issue = await findIssue(store.db, issueId)
      if (!issue) return UNKNOWN
      const analysis =
        inProgress.get(issue.id) ??
        analyse(issue)
          .catch(giveUp)
          .finally(() => inProgress.delete(issue.id))
      inProgress.set(issue.id, analysis)
      return Promise.race([analysis, pause(LONGEST_WAIT, UNKNOWN, { ref: false })])
    },
    ofRelease: createReleaseComparer(context, sources, thread),
    close: async () => void (await Promise.all(inProgress.values())),
  }
}

function parseStored(content: string | null | undefined): StoredAnalysis {
  const parsed: StoredAnalysis | Change = content ? JSON.parse(content) : UNKNOWN
  return 'release' in parsed ? { ...UNKNOWN, change: parsed } : parsed
}

async function firstReportSince(db: Db, issueId: number, since: number): Promise<StoredReport | undefined> {
  const first = db
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'reports.variant_id')
    .select((eb) => eb.fn.min('reports.id').as('id'))
    .where('variants.issue_id', '=', issueId)
    .where('variants.noise', 'is', null)
    .where('received_at', '>=', since)
  const row = await selectReports(db).where('reports.id', '=', first).executeTakeFirst()
  return row && toStoredReport(row)
}

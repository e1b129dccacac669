import { setTimeout as pause } from 'node:timers/promises'
import type { Change, StoredReport } from '@vue-witness/protocol'
import type { MapThread } from '../../analysis/frames/thread/map-thread.ts'
import type { Context } from '../../platform/context.ts'
import { isOutage } from '../../platform/storage/outage.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { readMapGeneration } from '../../releases/map-generation.ts'
import { previousUpload } from '../../releases/timeline.ts'
import { SECOND } from '../../time/units.ts'
import { findIssue } from '../issue.ts'
import { readerOf } from '../lasting/variants.ts'
import { selectReports, toStoredReport } from '../reports/stored.ts'
import { compareReleases, framesToCompare } from './compare-releases.ts'

/** After this, a mail goes and a page is shown without the change. The work goes on, and the dashboard gets it. */
const LONGEST_WAIT = 1.5 * SECOND
const MAX_IN_PROGRESS = 8

export interface Changes {
  /** What changed in the release in which an issue began or last returned, if that is known in time. */
  find(issueId: number): Promise<Change | null>
  close(): Promise<void>
}

/** A change is worked out when it is first wanted, and then kept, since it outlasts the maps. */
export function createChanges(context: Context, thread: MapThread): Changes {
  const { store, stopping, fail } = context
  const inProgress = new Map<number, Promise<Change | null>>()

  async function workOut(issue: IssueRow): Promise<Change | null> {
    const since = issue.returned_at ?? 0
    const generation = await readMapGeneration(store.db, issue.project)
    const kept = await store.db
      .selectFrom('issue_changes')
      .selectAll()
      .where((eb) => eb.and({ issue_id: issue.id, since }))
      .executeTakeFirst()
    // Further maps may make up for what was missing.
    if (kept && (kept.content || kept.generation === generation)) return JSON.parse(kept.content ?? 'null')
    if (inProgress.size > MAX_IN_PROGRESS) return null

    const report = await firstReportSince(await readerOf(store, issue.id), issue.id, since)
    const frames = report?.release ? framesToCompare(report, issue.file) : []
    const previous = frames.length > 0 && (await previousUpload(store.db, issue, report!.release!))
    if (!previous) return null

    const change = await compareReleases(context, thread, report!, frames, previous)
    const row = { issue_id: issue.id, since, generation, content: change && JSON.stringify(change) }
    await store.write(async (tx, announce) => {
      if ((await findIssue(tx, issue.id))?.id !== issue.id) return
      await tx
        .insertInto('issue_changes')
        .values(row)
        .onConflict((conflict) => conflict.column('issue_id').doUpdateSet(row))
        .execute()
      if (change) announce({ type: 'issues', ids: [issue.id] })
    })
    return change
  }

  function giveUp(error: unknown): null {
    if (!stopping?.aborted && !isOutage(error)) fail(error)
    return null
  }

  return {
    async find(issueId) {
      const issue = await findIssue(store.db, issueId)
      if (!issue) return null
      const change =
        inProgress.get(issue.id) ??
        workOut(issue)
          .catch(giveUp)
          .finally(() => inProgress.delete(issue.id))
      inProgress.set(issue.id, change)
      return Promise.race([change, pause(LONGEST_WAIT, null, { ref: false })])
    },
    close: async () => void (await Promise.all(inProgress.values())),
  }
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

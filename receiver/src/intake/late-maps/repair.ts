import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'kysely'
import type { IssueListener } from '../../issues/events.ts'
import type { ReportBody, StoredDiagnosis } from '../../issues/reports/stored.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { inSteps } from '../../platform/storage/steps.ts'
import type { Announce, Db, Store } from '../../platform/storage/store.ts'
import { readClues, readStoredBody } from '../clues.ts'
import { scriptColumn } from '../commit/missing-maps.ts'
import type { Analyser } from '../analyse/analyser.ts'
import { storedJson, type Analysis } from '../analyse/analysis.ts'
import { hasLostMap } from '../analyse/resolve-frames.ts'
import { findRepairable } from './find-repairable.ts'
import { regroup } from './regroup.ts'

const REPORTS_PER_STEP = 25

interface Repair {
  id: number
  variantId: number
  body: ReportBody
  analysis: Analysis
  /** The scripts that have a map now and had none before. Empty if the report is to stay as it is. */
  found: string[]
}

/** Repairs the reports whose missing map has since been uploaded. */
export async function repairReports(
  store: Store,
  analyser: Analyser,
  listener: IssueListener,
  stopping: AbortSignal,
): Promise<void> {
  for (const { project, generation, checked_up_to } of await store.db
    .selectFrom('map_generations')
    .selectAll()
    .execute()) {
    // The signal of another receiver's upload may have been lost.
    if ((await analyser.generation(project)) < generation) analyser.forget(project)

    // Ids are in the order of commits, so a report that was resolved before the upload and stored after it lies ahead.
    const newest = await store.db.selectFrom('reports').select('id').orderBy('id', 'desc').limit(1).executeTakeFirst()
    const search = { project, generation, after: checked_up_to, upTo: newest?.id ?? 0 }
    for await (const { ids, reached } of findRepairable(store, search)) {
      await resolveAgain(store, analyser, listener, ids, stopping)
      if (stopping.aborted) return
      await store.write((tx) =>
        tx
          .updateTable('map_generations')
          .set({ checked_up_to: reached })
          .where((eb) => eb.and({ project, generation }))
          .execute(),
      )
    }
  }
}

/** Resolves stored reports again, in short transactions, and regroups those that gain a map. */
async function resolveAgain(
  store: Store,
  analyser: Analyser,
  listener: IssueListener,
  ids: number[],
  stopping: AbortSignal,
): Promise<void> {
  for (const some of chunks(ids, REPORTS_PER_STEP)) {
    if (stopping.aborted) return
    await nextTurn()
    const repairs = await readRepairs(store.db, analyser, some)
    await inSteps({ store, stopping }, repairs, (tx, repair, announce) => applyRepair(tx, announce, repair, listener))
  }
}

async function readRepairs(db: Db, analyser: Analyser, ids: number[]): Promise<Repair[]> {
  const rows = await db
    .selectFrom('reports')
    .select(['id', 'variant_id', 'body', 'diagnosis'])
    .where('id', 'in', ids)
    .orderBy('id')
    .execute()
  return Promise.all(
    rows.map(async (row) => {
      const body = readStoredBody(row.body)
      const before: StoredDiagnosis = JSON.parse(row.diagnosis)
      const analysis = await analyser.analyse(body, readClues(body, body))
      const found = hasLostMap(before, analysis)
        ? []
        : before.missingMaps.filter((script) => !analysis.missingMaps.includes(script))
      return { id: row.id, variantId: row.variant_id, body, analysis, found }
    }),
  )
}

async function applyRepair(tx: Db, announce: Announce, repair: Repair, listener: IssueListener): Promise<void> {
  const { id, variantId, body, analysis, found } = repair
  // Another receiver may have got here first, with newer maps.
  const isDue = sql<boolean>`id = ${id} and awaiting_maps_since < ${analysis.generation}`
  const settle = tx
    .updateTable('reports')
    .set({ awaiting_maps_since: analysis.missingMaps.length > 0 ? analysis.generation : null })
    .where(isDue)
  if (found.length === 0) return void (await settle.execute())
  if (!(await tx.selectFrom('reports').select('id').where(isDue).executeTakeFirst())) return

  const { grouping } = analysis
  await regroup(tx, announce, { reportId: body.id, variantId, grouping }, listener)
  await settle.set({ diagnosis: storedJson(analysis) }).execute()
  await tx
    .deleteFrom('missing_maps')
    .where((eb) => eb.and({ project: body.project, environment: body.environment, release: body.release ?? '' }))
    .where('script', 'in', found.map(scriptColumn))
    .execute()
}

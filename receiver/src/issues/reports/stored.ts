import type { Finding, Frame, StoredReport } from '@vue-witness/protocol'
import { correctForVapor } from '../../analysis/frames/vapor-component.ts'
import type { Witnessed } from '../../analysis/grouping/fault.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { ReportDetails, ReportHead } from './parts.ts'

/** The `body` column: what was sent, once cleaned. Only an erasure changes it. */
export interface ReportBody extends ReportHead, ReportDetails {
  explanation: string | null
  /** Kept for grouping it again. */
  clues?: Witnessed
}

/** The `diagnosis` column: what the maps made of the stacks. Maps that arrive late rewrite it. */
export interface StoredDiagnosis {
  frames: Frame[]
  causeFrames: Frame[][]
  /** Left out where there is none. */
  finding?: Finding
  missingMaps: string[]
  /** The debug IDs of the scripts in `missingMaps`, where the report gives them. */
  missingDebugIds?: string[] | undefined
}

/** Resolves a stored report's stacks with the maps that there are now. */
export type Diagnose = (body: ReportBody) => Promise<StoredDiagnosis>

function assembleReport(
  body: ReportBody,
  { frames, causeFrames, finding }: StoredDiagnosis,
  issueId: number,
): StoredReport {
  const {
    componentName: _componentName,
    page: _page,
    clues: _clues,
    calls: _calls,
    debugIds: _ids,
    causes,
    component,
    ...fields
  } = body
  return {
    ...fields,
    component: component && correctForVapor(component, frames),
    issueId,
    finding: finding ?? null,
    frames,
    causes: causes.map(({ calls: _calls, ...cause }, index) => ({ ...cause, frames: causeFrames[index] ?? [] })),
  }
}

/** Selects what `toStoredReport` needs. */
export function selectReports(db: Db) {
  return db
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'reports.variant_id')
    .select(['reports.body', 'reports.diagnosis', 'variants.issue_id'])
}

export function toStoredReport(row: { body: string; diagnosis: string; issue_id: number }): StoredReport {
  return assembleReport(JSON.parse(row.body), JSON.parse(row.diagnosis), row.issue_id)
}

export async function findReport(db: Db, project: string, id: string): Promise<StoredReport | undefined> {
  const row = await selectReports(db)
    .where('reports.project', '=', project)
    .where('reports.uuid', '=', id.toLowerCase())
    .executeTakeFirst()
  return row && toStoredReport(row)
}

/** A report that is kept as its user's latest. */
export async function findLatestReport(
  db: Db,
  project: string,
  id: string,
  diagnose: Diagnose,
): Promise<StoredReport | undefined> {
  const row = await db
    .selectFrom('latest_reports')
    .innerJoin('variants', 'variants.id', 'variant_id')
    .select(['body', 'issue_id'])
    .where((eb) => eb.and({ project, uuid: id.toLowerCase() }))
    .executeTakeFirst()
  if (!row) return undefined
  const body: ReportBody = JSON.parse(row.body)
  return assembleReport(body, await diagnose(body), row.issue_id)
}

export async function newestReport(db: Db, issueId: number): Promise<StoredReport | undefined> {
  const newest = db
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'reports.variant_id')
    .select((eb) => eb.fn.max('reports.id').as('id'))
    .where('variants.issue_id', '=', issueId)
  const row = await selectReports(db).where('reports.id', '=', newest).executeTakeFirst()
  return row && toStoredReport(row)
}

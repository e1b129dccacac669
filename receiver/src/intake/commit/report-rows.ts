import { explain } from '../../analysis/grouping/explain.ts'
import type { ReportDetails, ReportHead } from '../../issues/reports/parts.ts'
import type { ReportBody } from '../../issues/reports/stored.ts'
import { askOnce } from '../../platform/ask-once.ts'
import type { Db } from '../../platform/storage/store.ts'
import { liveRelease } from '../../releases/timeline.ts'
import type { Entry } from './entry.ts'

/** The columns that `reports` and `latest_reports` have in common. */
export interface ReportRow {
  project: string
  user_key: string | null
  variant_id: number
  uuid: string
  received_at: number
  occurred_at: number
  body: string
}

export type ToReportRow = (entry: Entry, variantId: number) => Promise<ReportRow>

/** Makes the rows of one transaction. */
export function reportRows(tx: Db, now: number): ToReportRow {
  const liveNames = askOnce<string | null>()
  const liveIn = ({ project, environment }: ReportHead) =>
    liveNames([project, environment], async () => (await liveRelease(tx, { project, environment }))?.name ?? null)

  return async (entry, variantId) => {
    const { report, clues, analysis } = entry
    const [head, details] = [report.head, report.details()]
    const { kind, explanation } = analysis.grouping
    const newest = kind === 'chunk-load' ? await liveIn(head) : null
    const added: Omit<ReportBody, keyof ReportHead | keyof ReportDetails> = {
      clues: clues.witnessed,
      explanation: explanation ?? explain(kind, { running: head.release, newest }),
    }
    return {
      project: head.project,
      user_key: entry.userKey ?? null,
      variant_id: variantId,
      uuid: head.id,
      received_at: now,
      occurred_at: Date.parse(details.time),
      body: JSON.stringify(Object.assign({}, head, details, added)),
    }
  }
}

import type { IncomingReport, ReportHead } from '../../issues/reports/parts.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'
import type { Clues } from '../clues.ts'
import type { Diagnosis } from '../diagnosis.ts'

/** Of a report and its frames together. */
const ORDINARY_SIZE = 8000

/** A report on its way into the database. */
export interface Entry {
  report: IncomingReport
  clues: Clues
  diagnosis: Diagnosis
  /** About the length of its JSON, as it was sent. */
  size: number
}

/** The entries of one group that belong to one variant, in order of arrival. The rows are as before the group. */
export interface Placement {
  issue: IssueRow
  variant: VariantRow
  entries: Entry[]
}

export function userKey({ user }: ReportHead): string | undefined {
  return user?.id ?? user?.email ?? user?.name
}

export function countOf(entries: Entry[]): number {
  return entries.reduce((sum, { report }) => sum + report.head.count, 0)
}

/** What committing it may cost, in ordinary reports. */
export function weighEntry({ size, diagnosis }: Entry): number {
  return Math.max(1, (size + diagnosis.size) / ORDINARY_SIZE)
}

import { sum } from '../../collections/sum.ts'
import type { IncomingReport } from '../../issues/reports/parts.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'
import type { Clues } from '../clues.ts'
import type { Analysis } from '../analyse/analysis.ts'

/** A report on its way into the database. */
export interface Entry {
  report: IncomingReport
  clues: Clues
  analysis: Analysis
  userKey: string | undefined
}

/** The entries of one group that belong to one variant, in order of arrival. The rows are as before the group. */
export interface Placement {
  issue: IssueRow
  variant: VariantRow
  entries: Entry[]
}

export function countOf(entries: Entry[]): number {
  return sum(entries, ({ report }) => report.head.count)
}

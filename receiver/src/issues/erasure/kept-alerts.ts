import type { AlertContent, Issue } from '@vue-witness/protocol'
import type { Progress } from '../../platform/storage/steps.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'

/** Gives an alert's content as it should be kept. */
export type Edit = (content: AlertContent) => AlertContent

/** What an erasure needs of the alerts, which are kept on a floor above. */
export interface KeptAlerts {
  /** Deletes some of an issue's alerts, and says if there may be more. */
  deleteOf(tx: Db, issueId: number, announce: Announce): Promise<Progress>
  /** Gives the alerts that have not gone yet their issue's new name. */
  rename(tx: Db, issue: IssueRow): Promise<void>
  /**
   * Edits the alerts whose JSON contains a search term. Gives the project of each that changed, or `null` for a digest.
   */
  rewrite(searchTerms: string[], edit: Edit): Promise<(string | null)[]>
  /** Waits for the sends in progress, since each stores the content that it rendered before the erasure. */
  awaitSends(): Promise<void>
  /**
   * Removes the copies on disk of deleted and edited alerts, the project's mail files whose alerts are not in the
   * history, and the lines of `file` channels that `isUnwanted` picks.
   */
  purgeCopies(project: string, isUnwanted: (line: string) => boolean): Promise<void>
}

/** Tells an issue from the other parts of an alert's content. */
export function isIssue(value: unknown): value is Issue {
  const { id, title, groupingVersion } = (value ?? {}) as Partial<Issue>
  return typeof id === 'number' && typeof title === 'string' && groupingVersion !== undefined
}

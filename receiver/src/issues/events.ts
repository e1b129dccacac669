import type { StoredReport } from '@vue-witness/protocol'
import type { Announce, Db } from '../platform/storage/store.ts'
import type { IssueRow, VariantRow } from '../platform/storage/tables/issues.ts'
import type { Quota } from '../platform/storage/tables/limits.ts'

export interface IssueEvent {
  /** `escalated`: an issue that had only warnings or less now has an `error` or `fatal` report. */
  type: 'new' | 'returned' | 'escalated'
  /** As it is after the report. */
  issue: IssueRow
  /** The report that caused the event, if one did. */
  report?: Pick<StoredReport, 'id' | 'release'>
  /** A warning that alerts all the same, since several visitors have met it. It is `new` as it reaches that many. */
  isWidespread?: boolean
  /** For a return: it was ignored until a time or a count. */
  wasIgnored?: boolean
  /** For a return: a release without the fix is live again. */
  isRollback?: boolean
}

/** An issue has gained variants, by a member's merge or by late maps. */
export interface Regrouped {
  /** As it is afterwards. */
  issue: IssueRow
  /** It was resolved, and they show that it is back. */
  hasReturned?: boolean
  /** The report that a late map has repaired, its variant, and the issue that holds any variants it was split from. */
  repaired?: { reportId: string; variant: VariantRow; rest: number | undefined }
}

export interface Assignment {
  /** As they are afterwards. */
  issues: IssueRow[]
  /** Who assigned them. */
  by: string
}

export interface QuotaEvent {
  project: string
  /** `null` where the limit is the whole project's. */
  environment: string | null
  quota: Quota
  limit: number
}

/** Called inside the transaction that makes the change, so that what a listener stores commits with it. */
export interface IssueListener {
  onIssueEvents(tx: Db, events: IssueEvent[], announce: Announce): Promise<void>
  /** Called just before the issue `from` is deleted, its reports having moved to `into`. */
  onIssuesMerged(tx: Db, from: number, into: number): Promise<void>
  onIssueRegrouped(tx: Db, regrouped: Regrouped, announce: Announce): Promise<void>
  onIssuesAssigned(tx: Db, assignment: Assignment, announce: Announce): Promise<void>
  /** Called at a quota's first refusal of a day. */
  onQuotaReached(tx: Db, event: QuotaEvent, announce: Announce): Promise<void>
}

export type TriageListener = Pick<
  IssueListener,
  'onIssueEvents' | 'onIssuesMerged' | 'onIssueRegrouped' | 'onIssuesAssigned'
>

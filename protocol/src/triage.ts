import type { Issue, IssueStatus, Until } from './api.ts'
import type { Split } from './dashboard.ts'

export const MAX_NOTE_LENGTH = 10_000
/** The most issues that one request can merge into another. */
export const MAX_MERGED_AT_ONCE = 100

/** What was done to an issue. */
export type HistoryEvent =
  /** `key` is the sender's own, by which a retry is recognised. */
  | { type: 'note'; text: string; key?: string }
  | { type: 'resolved'; fixedIn: string | null; fixedInNext: boolean; fixedAfter?: string | null }
  | { type: 'ignored'; until: Until | null }
  | { type: 'reopened' }
  | { type: 'assigned'; assignee: string | null }
  /** Another issue became part of this one. */
  | { type: 'merged'; issueId: number; title: string; finding?: string | null; file?: string | null }
  /** `release` and `reportId` are those of the report which brought it back. */
  | { type: 'returned'; wasIgnored: boolean; release?: string | null; reportId?: string; isRollback?: boolean }

export type HistoryEntry = HistoryEvent & {
  id: number
  time: string
  /** The name of a member or a token, or `null` for what the receiver did by itself. */
  by: string | null
  memberId: number | null
}

/** An issue's notes and changes, newest first. */
export interface IssueHistory {
  entries: HistoryEntry[]
  next: string | null
}

/** An issue's split by each of its tags. */
export interface TagSplits {
  tags: { key: string; values: Split }[]
}

/** All that members decide about an issue. */
export interface Decision {
  status: IssueStatus
  resolvedAt: string | null
  fixedIn: string | null
  fixedInNext: boolean
  fixedAfter: string | null
  until: Until | null
  assignee: string | null
}

export interface IssueChange {
  id: number
  before: Decision
  after: Decision
}

/** The answer of `PATCH /api/issues`. Its `changes` are what `POST /api/issues/undo` takes. */
export interface IssuesChanged {
  issues: Issue[]
  changes: IssueChange[]
}

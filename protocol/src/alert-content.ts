import type { Issue } from './api.ts'
import type { Change, PropMismatch } from './change.ts'
import type { Fix } from './health.ts'
import type { Notice } from './notices.ts'
import type { Release, ReleaseIssue } from './releases.ts'
import type { CameFrom } from './reproduction.ts'
import type { StoredReport } from './stored-report.ts'

/** `escalated`: an issue of warnings now has an error. `spike`: its rate is far above its own normal. */
export type IssueAlertType = 'new' | 'returned' | 'escalated' | 'spike'

export interface IssueAlert {
  /** `test` is the sample that `vue-witness test-alert` sends. */
  type: IssueAlertType | 'test'
  issue: Issue
  /** Missing if all of the issue's reports have expired, or were deleted to make room. */
  report?: StoredReport
  /** The issue of the report that probably led to this one, such as the error before a blank page. */
  relatedIssue?: Issue
  /** For a new or returned issue: how its code differs from the release before. */
  change?: Change
  /** For a new or returned issue: the props on which its component and that one's parent disagree. */
  propMismatch?: PropMismatch
  /** For a new or returned issue: the answer from which its finding's value came. */
  cameFrom?: CameFrom
  /** For a new or returned issue: a test reproduces it. */
  hasTest?: boolean
  /** For a server's error: the page whose request it failed, with that report's steps if it was kept. */
  pageSide?: {
    issue: Issue
    report?: Pick<StoredReport, 'time' | 'level' | 'location' | 'browser' | 'os' | 'breadcrumbs'> &
      Partial<Pick<StoredReport, 'user'>>
  }
  /** For a return: the issue was ignored until a time or a count, which has passed. */
  wasIgnored?: boolean
  /** For a return: a release without the fix is live again. */
  isRollback?: boolean
  /** Makes it the mail that tells an assignee of the issue, and of how many `others`. Only email channels get one. */
  assignment?: { by: string; others: number }
  /** For a spike: the reports of this hour, and of an average hour before it. */
  rate?: { count: number; usual: number }
}

/** A release as an alert shows it. */
export type JudgedRelease = Pick<Release, 'id' | 'health' | 'previous'> & { name: string }

/** A release is surely worse than the one before it. */
export interface ReleaseAlert {
  type: 'release'
  project: string
  environment: string
  release: JudgedRelease
  /** The issues to blame, with the largest rise first. */
  issues: ReleaseIssue[]
}

/** Stands for the alerts that were over the hourly limit. */
export interface SummaryAlert {
  type: 'summary'
  project: string
  environment: string
  /** It stands for several environments, and `environment` only says so. Each issue names its own. */
  isSeveral?: boolean
  issueCount: number
  reportCount: number
  /** The most severe and frequent of them. */
  issues: { reason: IssueAlertType; issue: Issue }[]
}

export interface DigestAlert {
  type: 'digest'
  from: string
  to: string
  sections: DigestSection[]
}

/** One project and environment in a digest. */
export interface DigestSection {
  project: string
  environment: string
  reportCount: number
  previousReportCount: number
  new: DigestList
  returned: DigestList
  /** The issues that are neither new nor returned. */
  frequent: DigestList
  performance: string[]
  /** The live release, and those that went live in the period. Digests from before visits have none. */
  releases?: (JudgedRelease & Pick<Release, 'state'>)[]
  /** The issues that were lately resolved, and whose fix has had visits. */
  fixes?: { issue: Issue; fix: Fix }[]
}

export interface DigestList {
  issueCount: number
  /** The most frequent of them, with their figures for the period and the one before. */
  issues: { issue: Issue; count: number; previousCount: number; users: number }[]
}

export interface ChannelDownAlert {
  type: 'channel-down'
  channel: string
  error: string
  since: string
}

export interface NoticeAlert {
  type: 'notice'
  notice: Notice
}

export type AlertContent = IssueAlert | ReleaseAlert | SummaryAlert | DigestAlert | ChannelDownAlert | NoticeAlert

/** What a channel is given to deliver. */
export type Alert = AlertContent & {
  /** The same on every attempt. */
  id: string
  time: string
  subject: string
  /** Its page in the dashboard. */
  url: string
  text: string
  html: string
}

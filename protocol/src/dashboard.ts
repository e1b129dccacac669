import type { AccessScope } from './access.ts'
import type { Issue, IssueStatus } from './api.ts'
import type { Change, PropMismatch } from './change.ts'
import type { Fix } from './health.ts'
import type { CameFrom, Reproduction } from './reproduction.ts'
import { isRuntime } from './runtimes.ts'
import type { Frame, StoredReport } from './stored-report.ts'

export const SESSION_COOKIE = 'witness_session'
/** A write that relies on the session cookie must carry this header, which no other site's page can add. */
export const DASHBOARD_HEADER = 'X-Requested-With'

/** The most issues that one request can list or change. */
export const MAX_ISSUES_PER_REQUEST = 1000

export const ISSUE_SORTS = ['lastSeen', 'firstSeen', 'count', 'users'] as const
export type IssueSort = (typeof ISSUE_SORTS)[number]

export const CHART_PERIODS = ['24h', '7d', '30d', '90d'] as const
export type ChartPeriod = (typeof CHART_PERIODS)[number]

export interface Project {
  name: string
  /** Where Sentry's SDKs send its events. */
  dsn: string
  /** The pattern that links a frame to the repository. */
  sourceUrl: string | null
  /** What the caller may do in it. */
  scopes: AccessScope[]
  hasIssues: boolean
  environments: string[]
  /** The newest, newest first. */
  releases: string[]
  /** The release that people get now, in each environment where it has a name. */
  liveReleases: { environment: string; name: string }[]
}

export interface ProjectList {
  projects: Project[]
  /** The receiver's address, if one is configured. */
  publicUrl: string | null
}

export interface ListedIssue extends Issue {
  /** When it last came back after being resolved. */
  returnedAt: string | null
  /** Reports in each of the last 24 hours, oldest first. */
  sparkline: number[]
}

export interface IssueList {
  issues: ListedIssue[]
  /** The `cursor` of the next page. */
  next: string | null
}

export type IssueCounts = Record<IssueStatus, number>

/** The most frequent values, most frequent first. Reports that name none are left out. */
export type Split = { value: string; count: number }[]

export interface IssueDetails extends Issue {
  returnedAt: string | null
  resolvedAt: string | null
  /** While resolved: reports from older releases leave it so. */
  fixedIn: string | null
  /** While resolved: the fix is in whichever release goes live after `fixedAfter`. */
  fixedInNext: boolean
  fixedAfter: string | null
  /** While resolved, unless the next release is still awaited. */
  fix: Fix | null
  /** The project's `trackerUrl`, filled in. */
  ticketUrl: string | null
  splits: Record<'release' | 'browser' | 'os' | 'page', Split>
  newestReport: StoredReport | null
  change: Change | null
  propMismatch: PropMismatch | null
  cameFrom: CameFrom | null
  reproduction: Reproduction
  linkedIssues: LinkedIssue[]
}

/** The other side of an issue's failed requests. */
export interface LinkedIssue {
  side: 'server' | 'page'
  issue: Issue
}

export interface IssueChart {
  start: string
  stepHours: number
  counts: number[]
}

/** An issue's sample of whole reports, newest first. */
export interface ReportList {
  reports: { id: string; receivedAt: string; release: string | null }[]
}

/** The events of the live feed, by name. They say what to read again. */
export interface FeedEvents {
  /** `ids` is `null` when too many changed to list. */
  issues: { ids: number[] | null }
  maps: Record<never, never>
  visits: Record<never, never>
  timings: Record<never, never>
  alerts: Record<never, never>
  /** Members, tokens or projects. */
  access: Record<never, never>
  heartbeat: Record<never, never>
}

export const FEED_HEARTBEAT_SECONDS = 15

/** The heading for reports' `browser` values. A server's names its runtime. */
export function browserLabel(browsers: (string | null)[]): string {
  const servers = browsers.filter(isRuntime).length
  return servers === 0 ? 'Browser' : servers === browsers.length ? 'Runtime' : 'Browser or runtime'
}

/** Anyone can send a report, so only a web address becomes a link. */
export function webLink(text: string | null | undefined): string | undefined {
  return text && /^https?:\/\//i.test(text) ? text : undefined
}

/** A frame's place in the repository. There is none where it could lead to other code than what ran. */
export function repositoryLink(pattern: string | null, frame: Frame, release: string | null): string | undefined {
  if (!pattern || !frame.file || !frame.inApp || frame.unmapped) return undefined
  const values: Record<string, string | null> = { file: frame.file, release, line: `${frame.line ?? 1}` }
  let isKnown = true
  const link = pattern.replace(/\{(file|release|line)\}/g, (_placeholder, name: string) => {
    const segments = values[name]?.split('/') ?? ['']
    if (segments.some((segment) => segment === '' || segment === '..')) isKnown = false
    return segments.map(encodeURIComponent).join('/')
  })
  return isKnown ? webLink(link) : undefined
}

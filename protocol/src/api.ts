import type { Level } from './report.ts'

export type IssueStatus = 'open' | 'resolved' | 'ignored'

export type IssueKind = 'error' | 'chunk-load' | 'script-error'

/** Why reports are no fault of the app. `configured` ones match a pattern in the project's `noise` setting. */
export const NOISE_KINDS = ['cancelled', 'validation', 'extension', 'third-party', 'bot', 'configured'] as const
export type NoiseKind = (typeof NOISE_KINDS)[number]

/** An ignored issue opens again at whichever of these comes first. */
export interface Until {
  time: string | null
  /** Further reports. */
  count: number | null
}

/** The reports of one fault in one project and environment. */
export interface Issue {
  id: number
  project: string
  environment: string
  title: string
  /** What went wrong, in the names of the app's source: `order.delivery is null`. */
  finding?: string | null
  kind: IssueKind
  /** Set while all its reports are noise, which is counted and alerts no one. */
  noise?: NoiseKind | null
  level: Level
  status: IssueStatus
  /** Set while it is ignored for a time or a count. The count goes down with each report. */
  until?: Until | null
  /** A mail address. */
  assignee?: string | null
  /** The source location of the newest report. */
  file: string | null
  line: number | null
  function: string | null
  count: number
  /** The people whom the app has named. */
  users: number
  /** The loads of a page that met it with no user. One person can make several. */
  anonymousVisits?: number
  firstSeen: string
  lastSeen: string
  firstRelease: string | null
  lastRelease: string | null
  groupingVersion: number
}

/** The body of every answer with a 4xx or 5xx status. */
export interface ApiError {
  error: { code: string; message: string }
}

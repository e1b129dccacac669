import type { Level } from './report.ts'

export type IssueStatus = 'open' | 'resolved' | 'ignored'

/** `extension` issues come from browser extensions alone, and alert no one. */
export type IssueKind = 'error' | 'chunk-load' | 'script-error' | 'extension'

/** The reports of one fault in one project and environment. */
export interface Issue {
  id: number
  project: string
  environment: string
  title: string
  kind: IssueKind
  level: Level
  status: IssueStatus
  /** The source location of the newest report. */
  file: string | null
  line: number | null
  function: string | null
  count: number
  users: number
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

import type { Issue } from './api.ts'

/** A visit is one load of a page. It has failed if it met an error that is not noise. */
export interface VisitCounts {
  visits: number
  /** An estimate, if the client has a `sampleRate`. */
  failedVisits: number
}

/** `better` and `worse` are beyond chance. `same` rules out a large rise, and `unknown` means too few visits. */
export const VERDICTS = ['better', 'same', 'worse', 'unknown'] as const
export type Verdict = (typeof VERDICTS)[number]

export interface Health extends VisitCounts {
  /** Against the release that was live before. */
  verdict: Verdict
}

/**
 * - `build`: it was uploaded, and nothing shows that it was deployed to this environment.
 * - `live`: it is what people get now.
 * - `replaced`: a later release is live.
 * - `rolled-back`: an earlier release is live again.
 * - `partial`: some visits or reports have come from it, but it has never taken over, as with a canary or a preview.
 */
export const RELEASE_STATES = ['build', 'live', 'replaced', 'rolled-back', 'partial'] as const
export type ReleaseState = (typeof RELEASE_STATES)[number]

/**
 * How a release's issues compare with those of the release before it. Noise is left out. An issue is `gone` if it is
 * resolved, or if there have been enough visits to meet it again.
 */
export const ISSUE_TRENDS = ['new', 'returned', 'continuing', 'gone'] as const
export type IssueTrend = (typeof ISSUE_TRENDS)[number]

/** One release in one environment, with all the maps that serve it there. */
export interface Release {
  id: number
  /** `null` for uploads and reports that name no release. */
  name: string | null
  /** `null` for a build that was uploaded for every environment, and has gone live in none that was asked for. */
  environment: string | null
  state: ReleaseState
  createdAt: string
  /** When it first went live. */
  liveAt: string | null
  /** `null` if it has no maps. */
  uploadedAt: string | null
  /** The start of the hour of its newest report. */
  reportedAt: string | null
  health: Health
  /** The release that was live before it. */
  previous: (VisitCounts & { name: string }) | null
  issueCounts: Record<IssueTrend, number>
  /** The same as `issueCounts.new`. */
  newIssues: number
  /** Scripts, each with its map. */
  fileCount: number
  /** Those of its files that were uploaded for every environment. */
  sharedFileCount: number
  /** Of its scripts and maps, before compression. */
  bytes: number
  /** The most reported first. */
  missingMaps: MissingMap[]
}

/** A script for which reports found no map. */
export interface MissingMap {
  /** Its URL, with no query. */
  script: string
  count: number
  lastSeen: string
}

export interface ReleaseList {
  /** Newest first. */
  releases: Release[]
  /** The `cursor` of the next page. */
  next: string | null
}

export interface ReleaseFile {
  path: string
  scriptBytes: number
  mapBytes: number
  uploadedAt: string
}

/** An issue in a release, and in the one before. `visits` are those that met it. */
export interface ReleaseIssue {
  issue: Issue
  trend: IssueTrend
  reports: number
  visits: number
  previousReports: number
  previousVisits: number
}

export interface ReleaseDetail extends Release {
  /** The most frequent ten of each trend. */
  issues: ReleaseIssue[]
  files: ReleaseFile[]
}

/** An environment's visits over time, by release. */
export interface Adoption {
  start: string
  stepHours: number
  /** The eight with the most visits, in the order in which they went live. The counts are by step, oldest first. */
  releases: { name: string | null; visits: number[] }[]
  /** The visits of all releases together. */
  total: number[]
}

export interface DeletedReleases {
  releases: number
  files: number
}

/** A whole commit hash is cut as git would cut it. */
export function formatRelease(release: string): string {
  return /^[\da-f]{40,64}$/.test(release) ? release.slice(0, 8) : release
}

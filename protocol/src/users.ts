import type { Issue } from './api.ts'
import type { StoredReport } from './stored-report.ts'

/** One person of a project: an id, with the addresses and names that were reported with it. */
export interface KnownUser {
  /** What the API's paths take: their id, or failing that their address or name, in lower case. */
  key: string
  id: string | null
  /** In lower case. Here and in `names`, the one that was new last comes first. */
  addresses: string[]
  /** Those of `addresses` that another id has too. A report with only such an address belongs to neither id. */
  sharedAddresses: string[]
  names: string[]
}

export type UserReport = Pick<
  StoredReport,
  | 'id'
  | 'issueId'
  | 'time'
  | 'environment'
  | 'release'
  | 'level'
  | 'name'
  | 'message'
  | 'count'
  | 'location'
  | 'browser'
  | 'os'
  | 'breadcrumbs'
>

/** What one user has met. */
export interface UserReports {
  user: KnownUser | null
  /** If an address was asked for and several ids have it: those users. `reports` then has only those with no id. */
  candidates: KnownUser[]
  /** Newest first, by when they happened. */
  reports: UserReport[]
  next: string | null
  /** Where their latest report of an issue in a release is gone. Newest first, and on the first page only. */
  notKept: { issueId: number; release: string | null; time: string }[]
  /** The issues that the two lists name. */
  issues: Issue[]
  /** Their kept reports and the issues that they met, whatever the dates. */
  totals: { reports: number; issues: number }
}

/** How many of each held something of an erased user. */
export interface Erased {
  reports: number
  issues: number
  alerts: number
  /** The id, addresses and names that were erased. Left out if the user was not known. */
  erased?: string[]
}

/** Everything that a user is known by, in the form that an erasure's `only` takes. */
export function identifiersOf({ key, id, addresses, names }: KnownUser): string[] {
  return [...new Set([...(id === null ? [] : [key]), ...addresses, ...names])]
}

/** `2 users and 5 anonymous visits`. It is empty where there are neither, as on a server that names no users. */
export function describeAffected({ users, anonymousVisits = 0 }: Pick<Issue, 'users' | 'anonymousVisits'>): string {
  const counted = (count: number, noun: string): string[] =>
    count > 0 ? [`${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`] : []
  return [...counted(users, 'user'), ...counted(anonymousVisits, 'anonymous visit')].join(' and ')
}

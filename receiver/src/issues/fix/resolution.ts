// Which releases should have a resolved issue's fix.
import type { IssueDetails } from '@vue-witness/protocol'
import { groupBy } from '../../collections/group-by.ts'
import { HttpError } from '../../platform/http/errors.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { EVERY_ENVIRONMENT } from '../../platform/storage/tables/releases.ts'
import {
  couldFollow,
  deployedReleases,
  isCommit,
  liveRelease,
  releaseNamed,
  wholeName,
  type KnownRelease,
} from '../../releases/timeline.ts'
import { compareVersions } from '../../releases/version.ts'
import { RELEASE_NAME } from '../variants.ts'

export interface FixChoice {
  /** The release that has the fix; it need not exist yet. Defaults to the one that is live. */
  fixedIn?: string | undefined
  /** The fix is in the next release to go live. With `auto`, it is in the one after the last that had the fault. */
  fixedInNext?: boolean | 'auto' | undefined
}

export type Resolution = Pick<IssueRow, 'fixed_in' | 'fixed_in_next'>

/** Gives a function that says where the fix is, for the issues of one environment. */
export async function createResolutions(
  db: Db,
  place: IssueRow,
  { fixedIn, fixedInNext }: FixChoice,
): Promise<(issue: IssueRow) => Promise<Resolution>> {
  const plain = { fixed_in: fixedIn ?? (await liveRelease(db, place))?.name ?? null, fixed_in_next: 0 }
  const names = fixedInNext ? (await deployedReleases(db, place)).map(({ name }) => name) : []

  return async (issue) => {
    if (names.length === 0) return plain
    if (fixedInNext === true) return { fixed_in: names[0]!, fixed_in_next: 1 }
    const seen = await db
      .selectFrom('variants')
      .select('release')
      .distinct()
      .where('issue_id', '=', issue.id)
      .where(RELEASE_NAME, 'in', names)
      .execute()
    const last = names.findIndex((name) => seen.some(({ release }) => release === name))
    // Reports with no release may come from any, so the fix is then in the next.
    return { fixed_in: names[last] ?? issue.last_release ?? names[0]!, fixed_in_next: 1 }
  }
}

/** Where releases have no names, no next one can be told from this one, and an issue would wait for it for ever. */
export async function requireReleases(db: Db, issues: IssueRow[]): Promise<void> {
  for (const [issue] of groupBy(issues, ({ project, environment }) => `${project} ${environment}`).values()) {
    if (await liveRelease(db, issue!)) continue
    const reason = `Issue ${issue!.id} can't wait for the next release, since nothing from ${issue!.environment} names a release.`
    throw new HttpError(409, 'no_releases', `${reason} Use a build plugin, or give the client a release.`)
  }
}

export function describeResolution({
  fixed_in,
  fixed_in_next,
}: Resolution): Pick<IssueDetails, 'fixedIn' | 'fixedInNext' | 'fixedAfter'> {
  return fixed_in_next
    ? { fixedIn: null, fixedInNext: true, fixedAfter: fixed_in }
    : { fixedIn: fixed_in, fixedInNext: false, fixedAfter: null }
}

/** Gives a function that tells whether a release should have the issue's fix. */
export async function createFixTest(db: Db, issue: IssueRow): Promise<(release: KnownRelease) => boolean> {
  if (issue.fixed_in === null) return () => true
  const [isNext, resolvedAt] = [issue.fixed_in_next === 1, issue.resolved_at!]
  const name = await wholeName(db, issue.project, issue.fixed_in)
  const build = await releaseNamed(db, { ...issue, environment: EVERY_ENVIRONMENT }, name)
  const named = (await releaseNamed(db, issue, name)) ?? build
  // A team that never changes the release's name ships its next one under the same.
  const uploadedAt = Math.max(named?.uploaded_at ?? 0, build?.uploaded_at ?? 0)
  const isRebuilt = !isCommit(name) && (named?.built_at ?? Infinity) < resolvedAt && uploadedAt > resolvedAt
  const follows = (release: KnownRelease): boolean => couldFollow(release, named ?? { name, built_at: null })
  const liveSince = named?.current_at && named.current_at <= resolvedAt ? named.current_at : 0

  return (release) => {
    if (release.name === name) return !isNext || isRebuilt
    const wasInUse = release.live_at! <= resolvedAt
    if (release.current_at === null) {
      // People have never all had this one: it is a preview, a canary or a stray name.
      if ((isNext && wasInUse) || !follows(release)) return false
    } else {
      // The named release had taken over from this one, as in a rollback, before the issue was resolved.
      if (release.current_at < liveSince) return false
      // What goes live next may be a hotfix with a lower version.
      if (isNext && !wasInUse && named?.live_at) return release.live_at! > named.live_at
    }
    const order = compareVersions(release.name, name)
    if (order !== 0) return order > 0
    if (named?.live_at) return (release.live_at! - named.live_at || release.id - named.id) > 0
    // A commit often ships as part of a later one, and is never live by itself.
    return !wasInUse && follows(release)
  }
}

/** Whether one report from a release shows that a resolved issue is back. */
export async function shouldHaveFix(db: Db, issue: IssueRow, name: string | null): Promise<boolean> {
  if (issue.fixed_in === null || (name === null && !issue.fixed_in_next)) return true
  const release = await (name === null ? liveRelease(db, issue) : releaseNamed(db, issue, name))
  return release !== undefined && (await createFixTest(db, issue))(release)
}

/** Whether people had the fix, and have gone back to this release since the issue was resolved. */
export async function isRolledBackTo(db: Db, issue: IssueRow, name: string | null): Promise<boolean> {
  const live = await liveRelease(db, issue)
  if (live?.name !== name || live.current_at! <= issue.resolved_at!) return false
  const hasFix = await createFixTest(db, issue)
  return (await deployedReleases(db, issue)).some((release) => release.is_adopted && hasFix(release))
}

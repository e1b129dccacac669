import { describeHealth, reportedBlock, type Issue, type Release, type ReleaseDetail } from '@vue-witness/protocol'
import { placeOf } from '../alerts/mail/wording.ts'

export const LIMITS = { characters: 160, entries: 24 }
const MISSING_MAPS_SHOWN = 3

// Anyone who posts a report controls its title, file, environment and release, so each list is marked as reported data.

export function issueList(issues: Issue[], next: string | null): string {
  return list('issues', issues.map(issueEntry), next)
}

export function releaseList(releases: Release[], next: string | null): string {
  return list('releases', releases.map(releaseEntry), next)
}

export function releaseDetail(release: ReleaseDetail): string {
  const issues = release.issues.map(({ issue, ...figures }) => {
    const { id, status, finding, title } = issue
    return { id, status, title: finding ?? title, place: placeOf(issue) || undefined, ...figures }
  })
  return reportedBlock({ release: releaseEntry(release), issues }, LIMITS)
}

function list(name: string, entries: object[], next: string | null): string {
  if (entries.length === 0) return `There are no such ${name}.`
  const more = next === null ? '' : `There are more. For the next page, pass the cursor "${next}".\n\n`
  return more + reportedBlock({ [name]: entries }, LIMITS)
}

function issueEntry(issue: Issue): object {
  const { id, status, level, noise, count, users, firstSeen, lastSeen, finding, title, environment } = issue
  return {
    id,
    project: issue.project,
    finding: finding ?? undefined,
    title,
    place: placeOf(issue) || undefined,
    environment,
    status,
    level,
    noise: noise ?? undefined,
    reports: count,
    users,
    anonymousVisits: issue.anonymousVisits || undefined,
    firstSeen,
    lastSeen,
    lastRelease: issue.lastRelease ?? undefined,
  }
}

function releaseEntry(release: Release): object {
  const { id, name, environment, state, createdAt, health, issueCounts, fileCount, missingMaps } = release
  const scripts = missingMaps.slice(0, MISSING_MAPS_SHOWN).map(({ script }) => script)
  const isInUse = state !== 'build'
  return {
    id,
    name,
    environment,
    state,
    createdAt,
    health: isInUse ? { ...health, summary: describeHealth(release) } : undefined,
    issues: isInUse ? issueCounts : undefined,
    newIssues: issueCounts.new,
    maps: fileCount,
    missingMaps: scripts.length > 0 ? scripts : undefined,
  }
}

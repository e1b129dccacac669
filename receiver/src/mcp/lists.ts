import { reportedBlock, type Issue, type Release } from '@vue-witness/protocol'
import { placeOf } from '../alerts/mail/wording.ts'

const LIMITS = { characters: 160, entries: 24 }
const MISSING_MAPS_SHOWN = 3

// Anyone who posts a report controls its title, file, environment and release, so each list is marked as reported data.

export function issueList(issues: Issue[], next: string | null): string {
  return list('issues', issues.map(issueEntry), next)
}

export function releaseList(releases: Release[], next: string | null): string {
  return list('releases', releases.map(releaseEntry), next)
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
    firstSeen,
    lastSeen,
    lastRelease: issue.lastRelease ?? undefined,
  }
}

function releaseEntry({
  name,
  environment,
  createdAt,
  fileCount,
  sharedFileCount,
  newIssues,
  missingMaps,
}: Release): object {
  const scripts = missingMaps.slice(0, MISSING_MAPS_SHOWN).map(({ script }) => script)
  return {
    name,
    environment,
    createdAt,
    maps: fileCount + sharedFileCount,
    newIssues,
    missingMaps: scripts.length > 0 ? scripts : undefined,
  }
}

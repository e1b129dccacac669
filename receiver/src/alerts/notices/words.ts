import { formatBytes, type Notice } from '@vue-witness/protocol'
import { DEFAULT_DISK_LIMIT } from '../../platform/config/disk.ts'
import type { Dialect } from '../../platform/storage/store.ts'
import type { DiskSpell, Quota } from '../../platform/storage/tables/limits.ts'
import { toIso } from '../../time/units.ts'
import { counted, number } from '../mail/wording.ts'

const SUBJECTS: Record<Quota, string> = {
  newIssuesPerHour: 'issues',
  newReleasesPerHour: 'releases',
  newEnvironmentsPerHour: 'environments',
}

interface Refusals {
  project: string
  environment: string | null
  quota: Quota
  since: number
  /** An alert goes at the first refusal and knows the limit; the dashboard knows how many there have been. */
  limit?: number
  count?: number
}

export function quotaNotice({ project, environment, quota, since, limit, count }: Refusals): Notice {
  const subject = SUBJECTS[quota]
  const sender = environment === null ? `The project "${project}"` : `The environment "${environment}"`
  const most =
    limit === undefined ? `more new ${subject} than an hour allows` : `over ${number(limit)} new ${subject} in an hour`
  const sentences = [
    `${sender} has sent ${most}.`,
    count === undefined ? 'Reports that would add more get a 429.' : `That has refused ${counted(count, 'report')}.`,
    `Reports of known ${subject} are still counted.`,
    `Find what makes so many, or raise the setting ${quota}.`,
  ]
  const title = `The quota of new ${subject} has refused reports`
  return {
    kind: 'quota',
    project,
    environment,
    isRefusing: true,
    title,
    text: sentences.join(' '),
    since: toIso(since),
  }
}

export function diskNotice({ state, disk_limit, first_at }: DiskSpell, dialect: Dialect): Notice {
  const limit = formatBytes(disk_limit)
  const remedy = `Raise the setting diskLimit, or make room: ignore or resolve issues, which can go after a silent day, or delete releases.${
    dialect === 'postgres' ? " PostgreSQL's files shrink only with VACUUM FULL." : ''
  }`
  const [title, text] = {
    raised: [
      `The disk limit is set to ${limit}`,
      `The data was already too large for the default limit of ${formatBytes(DEFAULT_DISK_LIMIT)}, so it has been given twice its size, and nothing was deleted. Check that the disk has this much room, or choose a limit with the setting diskLimit.`,
    ],
    trimming: [
      `The data is near its disk limit of ${limit}`,
      'The least useful samples of reports are deleted to make room, and then the stalest noise. Counts of open issues stay exact, and maps in use stay. To keep more, raise the setting diskLimit.',
    ],
    crowded: [
      `The disk limit of ${limit} is refusing new issues`,
      `Deleting can't make room fast enough, or at all. Reports of known issues are still counted. ${remedy}`,
    ],
    reserved: [
      `The disk limit of ${limit} is refusing reports outside production`,
      `Deleting can't make room fast enough, or at all. The rest is kept for environments named like production, whose known issues are still counted. New issues are refused, or soon will be. ${remedy}`,
    ],
    full: [
      `The disk limit of ${limit} is refusing all reports`,
      `Deleting can't make room fast enough, or at all, so reports and timings get a 503. ${remedy}`,
    ],
  }[state] as [string, string]
  const isRefusing = state !== 'raised' && state !== 'trimming'
  return { kind: 'disk', project: null, environment: null, isRefusing, title, text, since: toIso(first_at) }
}

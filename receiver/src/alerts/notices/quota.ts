import type { Notice } from '@vue-witness/protocol'
import { QUOTA_SUBJECTS, type Quota } from '../../platform/storage/tables/limits.ts'
import { toIso } from '../../time/units.ts'
import { counted, number } from '../mail/wording.ts'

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
  const subject = QUOTA_SUBJECTS[quota]
  const sender =
    environment === null || quota === 'newEnvironmentsPerHour'
      ? `The project "${project}"`
      : `The environment "${environment}"`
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

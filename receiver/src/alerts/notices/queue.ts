import type { Notice } from '@vue-witness/protocol'
import { groupOf } from '../../platform/environments.ts'
import type { QuotaEvent } from '../../issues/events.ts'
import { RECEIVER_PROJECT } from '../../platform/config/projects.ts'
import type { NewNotice } from '../../platform/notices.ts'
import { DAY, toIso } from '../../time/units.ts'
import { queueAlert, type AlertContext, type Writing } from '../queue/enqueue.ts'
import { isSilent, type Audience } from '../rules.ts'
import { quotaNotice } from './quota.ts'

/** One a day for each group of a project's environments, however many of them reach a quota. */
export async function queueQuotaNotice({ rules }: AlertContext, writing: Writing, event: QuotaEvent): Promise<void> {
  const { project, environment } = event
  const audience = rules({ project, environment: environment ?? 'production' })
  if (isSilent(audience)) return
  const told = await writing.tx
    .selectFrom('alerts')
    .select('environment')
    .where((eb) => eb.and({ project, type: 'notice', audience: JSON.stringify(audience) }))
    .where('created_at', '>', writing.now - DAY)
    .where('subject', 'like', '%The quota of new %')
    .execute()
  const group = (name: string | null) => name && groupOf(name)
  if (told.some((earlier) => group(earlier.environment) === group(environment))) return
  await queueAlert(writing, { type: 'notice', notice: quotaNotice({ ...event, since: writing.now }) }, audience)
}

/** Stores a notice for the dashboard, and queues an alert unless the team has been told already. */
export async function raiseNotice(context: AlertContext, writing: Writing, raised: NewNotice): Promise<void> {
  const { tx, now } = writing
  const { shownFor, quietFor = DAY, isRefusing, ...words } = raised
  const key = JSON.stringify([words.project, words.environment, words.title])
  const earlier = await tx
    .selectFrom('notices')
    .select('first_at')
    .where('key', '=', key)
    .where('quiet_until', '>', now)
    .executeTakeFirst()
  const times = { first_at: earlier?.first_at ?? now, shown_until: now + shownFor, quiet_until: now + quietFor }
  const row = { key, ...words, is_refusing: Number(isRefusing), ...times }
  await tx
    .insertInto('notices')
    .values(row)
    .onConflict((conflict) => conflict.column('key').doUpdateSet(row))
    .execute()
  if (earlier) return

  const notice = { ...words, isRefusing, since: toIso(now) }
  context.log.warn(`${notice.title}. ${notice.text}`)
  const audience = audienceOfNotice(context, notice)
  if (!isSilent(audience)) await queueAlert(writing, { type: 'notice', notice }, audience)
}

/** A notice about the whole receiver goes where the receiver's own errors go, and no rule can silence it. */
export function audienceOfNotice({ rules }: AlertContext, { project, environment }: Notice): Audience {
  const audience = rules({ project: project ?? RECEIVER_PROJECT, environment: environment ?? 'production' })
  return project === null && isSilent(audience) ? {} : audience
}

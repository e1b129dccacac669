import type { Issue } from '@vue-witness/protocol'
import { groupBy } from '../../collections/group-by.ts'
import type { Assignment, IssueEvent } from '../../issues/events.ts'
import { isShutOut } from '../../issues/triage/assignees.ts'
import { channelsOf } from '../../platform/config/alerts.ts'
import type { Config } from '../../platform/config/schema.ts'
import type { AlertRow } from '../../platform/storage/tables/alerts.ts'
import { HOUR } from '../../time/units.ts'
import type { Audience } from '../rules.ts'
import { insertAlerts, shouldAlert, toColumns, type AlertContext, type AlertEvent, type Writing } from './enqueue.ts'

const NO_ONE: Audience = { channels: [] }

/** One mail for each project, however many issues were assigned at once. */
export function queueAssignment({ config }: AlertContext, writing: Writing, { issues, by }: Assignment): Promise<void> {
  const mails = [...groupBy(issues, ({ project }) => project).values()].map(([issue, ...others]): AlertEvent => ({
    type: 'returned',
    issue: issue!,
    assignment: { by, others: others.length },
  }))
  return queueForAssignees(config, writing, mails)
}

/**
 * Mails the assignees of issues that have returned, unless the team's mail reaches them. These mails have their own
 * hourly limit.
 */
export async function queueReturns(context: AlertContext, writing: Writing, events: IssueEvent[]): Promise<void> {
  const { config } = context
  const returns = events.filter(
    (event) => event.type === 'returned' && event.issue.assignee !== null && !isMailedWithTeam(context, event),
  )
  for (const [project, group] of groupBy(returns, ({ issue }) => issue.project)) {
    const room = config.alertsPerHour ? config.alertsPerHour - (await countLastHour(writing, project)) : Infinity
    await queueForAssignees(config, writing, group.slice(0, Math.max(0, room)))
  }
}

/** Decided when the mail is sent, since the assignee or their roles may have changed by then. */
export async function audienceOfAssignee(
  { config, store }: AlertContext,
  row: AlertRow,
  issue: Issue,
): Promise<Audience> {
  const { to }: Audience = JSON.parse(row.audience!)
  const { assignee, project } = issue
  if (!assignee || !to?.includes(assignee) || (await isShutOut(store.db, project, assignee))) return NO_ONE
  // Only one mail channel per tier, or the assignee would get several copies.
  const tiers = groupBy(mailChannels(config), ({ tier }) => tier)
  return { to, channels: [...tiers.values()].map(([first]) => first!.name) }
}

function mailChannels(config: Config): { name: string; tier: number; to?: string[] | undefined }[] {
  return channelsOf(config).flatMap(([name, channel]) => (channel.type === 'email' ? { name, ...channel } : []))
}

async function queueForAssignees(config: Config, writing: Writing, events: AlertEvent[]): Promise<void> {
  if (mailChannels(config).length === 0) return
  const alerts = events.map((event) => ({
    ...toColumns(event),
    type: 'assignee' as const,
    audience: JSON.stringify({ to: [event.issue.assignee] }),
  }))
  await insertAlerts(writing, alerts)
}

function isMailedWithTeam({ config, rules }: AlertContext, event: IssueEvent): boolean {
  const { to, channels } = rules(event.issue)
  const used = channelsOf(config).filter(([name]) => channels?.includes(name) ?? true)
  const firstTier = Math.min(...used.map(([, { tier }]) => tier))
  const recipients = used.flatMap(([, channel]) =>
    channel.type === 'email' && channel.tier === firstTier ? (to ?? channel.to ?? []) : [],
  )
  return shouldAlert(event) && recipients.some((address) => address.toLowerCase() === event.issue.assignee)
}

/** Counts only the mails about returns. Those about assignments are not limited, since a member asked for each. */
async function countLastHour({ tx, now }: Writing, project: string): Promise<number> {
  const { count } = await tx
    .selectFrom('alerts')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where((eb) => eb.and({ project, type: 'assignee' }))
    .where((eb) => eb(eb.fn.coalesce('triage', eb.val('')), 'not like', '%"assignment":%'))
    .where('created_at', '>', now - HOUR)
    .executeTakeFirstOrThrow()
  return count
}

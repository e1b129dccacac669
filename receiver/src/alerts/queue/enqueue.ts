import { randomUUID } from 'node:crypto'
import type { AlertContent, IssueAlert, IssueAlertType } from '@vue-witness/protocol'
import type { Insertable } from 'kysely'
import { groupBy } from '../../collections/group-by.ts'
import { groupOf } from '../../platform/environments.ts'
import { isErrorLevel } from '../../issues/issue.ts'
import type { Context } from '../../platform/context.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { AlertTables } from '../../platform/storage/tables/alerts.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { HOUR } from '../../time/units.ts'
import { issueSubject, occasionOf, subjectOf } from '../mail/subject.ts'
import { isSilent, type Audience, type Rules } from '../rules.ts'

const ISSUE_ALERT_TYPES = ['new', 'returned', 'escalated', 'spike'] satisfies IssueAlertType[]
/** Any page can invent environments, so a whole group of them is limited to this many times `alertsPerHour`. */
const ENVIRONMENTS_PER_GROUP = 2

export interface AlertContext extends Context {
  rules: Rules
}

/** A transaction in progress. */
export interface Writing {
  tx: Db
  announce: Announce
  now: number
}

export interface AlertEvent extends Pick<IssueAlert, 'wasIgnored' | 'isRollback' | 'assignment'> {
  type: IssueAlertType
  issue: IssueRow
  report?: { id: string }
  isWidespread?: boolean
  rate?: IssueAlert['rate']
}

/** Whoever ignores an issue for a while has asked to hear of it again, whatever its level. */
export function shouldAlert({ issue, wasIgnored, isWidespread }: AlertEvent): boolean {
  if (issue.noise !== null) return false
  return wasIgnored || ((isWidespread || isErrorLevel(issue.level)) && issue.status !== 'ignored')
}

/** Queues an alert for each event within the hourly limits, and holds the rest for a summary. */
export async function queueIssueAlerts(
  { config, rules }: AlertContext,
  writing: Writing,
  events: AlertEvent[],
): Promise<void> {
  const wanted = events.filter((event) => shouldAlert(event) && !isSilent(rules(event.issue)))
  for (const [project, group] of groupBy(wanted, ({ issue }) => issue.project)) {
    const tryCount = config.alertsPerHour ? await readHourlyLimit(writing, project, config.alertsPerHour) : () => true
    const sorted = groupBy(group, ({ issue }) => tryCount(issue.environment))
    await insertAlerts(writing, (sorted.get(true) ?? []).map(toColumns))
    await hold(writing, sorted.get(false) ?? [])
  }
}

/** Queues an alert whose content is already settled. */
export function queueAlert(writing: Writing, content: AlertContent, audience: Audience): Promise<void> {
  return insertAlerts(writing, [settledColumns(content, audience)])
}

export function settledColumns(content: AlertContent, audience: Audience): Columns {
  const notice = content.type === 'notice' ? content.notice : undefined
  const { project = null, environment = null } = ('project' in content ? content : notice) ?? {}
  return {
    type: content.type,
    subject: subjectOf(content),
    project,
    environment,
    content: JSON.stringify(content),
    audience: JSON.stringify(audience),
  }
}

/**
 * Returns a function that counts one more alert for an environment. That function returns false, and counts nothing, if
 * the environment or its group is at its hourly limit.
 */
async function readHourlyLimit(
  writing: Writing,
  project: string,
  limit: number,
): Promise<(environment: string) => boolean> {
  const used = { environments: new Map<string, number>(), groups: new Map<string, number>() }
  function take(environment: string, count: number): void {
    used.environments.set(environment, (used.environments.get(environment) ?? 0) + count)
    used.groups.set(groupOf(environment), (used.groups.get(groupOf(environment)) ?? 0) + count)
  }
  for (const { environment, count } of await countAgainstLimit(writing, project)) take(environment!, count)
  return (environment) => {
    const hasRoom =
      (used.environments.get(environment) ?? 0) < limit &&
      (used.groups.get(groupOf(environment)) ?? 0) < limit * ENVIRONMENTS_PER_GROUP
    if (hasRoom) take(environment, 1)
    return hasRoom
  }
}

// Alerts that an outage keeps waiting count too, so that its end brings a few mails and a summary, not a flood.
function countAgainstLimit({ tx, now }: Writing, project: string) {
  const alerts = tx
    .selectFrom('alerts')
    .select('environment')
    .where('project', '=', project)
    .where('type', 'in', ISSUE_ALERT_TYPES)
  const unsent = alerts.where('sent_at', 'is', null)
  const counted = alerts
    .where('sent_at', '>', now - HOUR)
    .where('sent_at', '<', now + HOUR)
    .unionAll(
      unsent.where((eb) =>
        eb('state', '=', 'waiting').or(eb('state', '=', 'failed').and('created_at', '>', now - HOUR)),
      ),
    )
  return tx
    .selectFrom(counted.as('counted'))
    .select((eb) => ['environment', eb.fn.countAll<number>().as('count')])
    .groupBy('environment')
    .execute()
}

type Columns = Omit<Insertable<AlertTables['alerts']>, 'uuid' | 'state' | 'created_at' | 'due_at' | 'leased_until'>

export function toColumns({ type, issue, report, rate, wasIgnored, isRollback, assignment }: AlertEvent): Columns {
  return {
    type,
    subject: issueSubject(occasionOf({ type, assignment }), issue),
    project: issue.project,
    environment: issue.environment,
    issue_id: issue.id,
    report_uuid: report?.id ?? null,
    rate: rate ? JSON.stringify(rate) : null,
    triage: wasIgnored || isRollback || assignment ? JSON.stringify({ wasIgnored, isRollback, assignment }) : null,
  }
}

export async function insertAlerts({ tx, announce, now }: Writing, alerts: Columns[]): Promise<void> {
  const fresh = { state: 'waiting', created_at: now, due_at: now, leased_until: 0 } as const
  for (const part of chunks(alerts)) {
    await tx
      .insertInto('alerts')
      .values(part.map((columns) => ({ ...columns, ...fresh, uuid: randomUUID() })))
      .execute()
    announce({ type: 'alerts' })
  }
}

async function hold({ tx, now }: Writing, events: AlertEvent[]): Promise<void> {
  const rows = events.map(({ type, issue: { id, project, environment } }) => ({
    issue_id: id,
    project,
    environment,
    type,
    held_at: now,
  }))
  await insertRows(tx, 'held_alerts', rows, 'on conflict do nothing')
}

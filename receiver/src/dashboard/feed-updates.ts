import { MAX_ISSUES_PER_REQUEST, type FeedEvents } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db, Signal } from '../platform/storage/store.ts'

const BY_PROJECT = ['maps', 'visits', 'timings'] as const

/** What has changed since the feed last sent events. */
export interface Updates {
  /** By id, each with its project if that is known yet. */
  issues: Map<number, string | undefined>
  /** By kind, the projects that have had any. */
  projects: Record<(typeof BY_PROJECT)[number], Set<string>>
  alerts: boolean
  access: boolean
}

/** For each project, a text that changes when its alerts do. */
export type AlertVersions = Map<string | null, string>

export const noUpdates = (): Updates => ({
  issues: new Map(),
  projects: { maps: new Set(), visits: new Set(), timings: new Set() },
  alerts: false,
  access: false,
})

export function addSignal(updates: Updates, signal: Signal): void {
  if (signal.type === 'alerts' || signal.type === 'access') updates[signal.type] = true
  if (signal.type === 'maps' || signal.type === 'visits' || signal.type === 'timings')
    updates.projects[signal.type].add(signal.project)
  if (signal.type === 'issues')
    for (const id of signal.ids) updates.issues.set(id, signal.project ?? updates.issues.get(id))
}

/** The events for a reader of some projects, or of all. */
export function eventsOf({ issues, projects, alerts, access }: Updates, only?: string[]): Partial<FeedEvents> {
  const isTheirs = (project: string = ''): boolean => only?.includes(project) ?? true
  const ids = [...issues.keys()].filter((id) => isTheirs(issues.get(id)))
  return {
    ...(ids.length > 0 && { issues: { ids: ids.length > MAX_ISSUES_PER_REQUEST ? null : ids } }),
    ...Object.fromEntries(BY_PROJECT.filter((kind) => [...projects[kind]].some(isTheirs)).map((kind) => [kind, {}])),
    // Others' sign-ins and tokens are not for a reader of some projects to notice.
    ...(access && !only && { access: {} }),
    ...(alerts && { alerts: {} }),
  }
}

/** Fills in the projects of the issues. Signals leave that to the feed, which seldom needs them. */
export async function fillInProjects(db: Db, { issues }: Updates): Promise<void> {
  for (const ids of chunks([...issues.keys()], MAX_ISSUES_PER_REQUEST)) {
    const merged = db
      .selectFrom('merged_issues')
      .innerJoin('issues', 'issues.id', 'merged_issues.issue_id')
      .select(['merged_issues.id', 'issues.project'])
      .where('merged_issues.id', 'in', ids)
    const rows = await db
      .selectFrom('issues')
      .select(['id', 'project'])
      .where('id', 'in', ids)
      .unionAll(merged)
      .execute()
    for (const { id, project } of rows) issues.set(id, project)
  }
}

export async function readAlertVersions(scan: Db): Promise<AlertVersions> {
  const rows = await scan
    .selectFrom('alerts')
    .select((eb) => [
      'project',
      eb.fn.sum('id').as('ids'),
      eb.fn.sum('due_at').as('due'),
      eb.fn.count('sent_at').as('sent'),
      // One channel may have answered while another is still sending.
      sql`sum((select sum(attempts + 1) from deliveries where alert_id = alerts.id))`.as('attempts'),
      // An erasure changes only the content.
      sql`sum(octet_length(content))`.as('bytes'),
      sql`count(*) filter (where state = 'waiting')`.as('waiting'),
    ])
    .groupBy('project')
    .execute()
  return new Map(rows.map((row) => [row.project, JSON.stringify(row)]))
}

import { MAX_ISSUES_PER_REQUEST, type FeedEvents } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db, Signal } from '../platform/storage/store.ts'

/** What has changed since the feed last sent events. */
export interface Updates {
  /** By id, each with its project if that is known yet. */
  issues: Map<number, string | undefined>
  /** The projects whose maps changed. */
  maps: Set<string>
  /** The projects that have had visits. */
  visits: Set<string>
  alerts: boolean
}

/** For each project, a text that changes when its alerts do. */
export type AlertVersions = Map<string | null, string>

export const noUpdates = (): Updates => ({ issues: new Map(), maps: new Set(), visits: new Set(), alerts: false })

export function addSignal(updates: Updates, signal: Signal): void {
  if (signal.type === 'alerts') updates.alerts = true
  if (signal.type === 'maps' || signal.type === 'visits') updates[signal.type].add(signal.project)
  if (signal.type === 'issues')
    for (const id of signal.ids) updates.issues.set(id, signal.project ?? updates.issues.get(id))
}

/** The events for a reader of some projects, or of all. */
export function eventsOf({ issues, maps, visits, alerts }: Updates, only?: string[]): Partial<FeedEvents> {
  const isTheirs = (project: string = ''): boolean => only?.includes(project) ?? true
  const ids = [...issues.keys()].filter((id) => isTheirs(issues.get(id)))
  return {
    ...(ids.length > 0 && { issues: { ids: ids.length > MAX_ISSUES_PER_REQUEST ? null : ids } }),
    ...([...maps].some((project) => isTheirs(project)) && { maps: {} }),
    ...([...visits].some((project) => isTheirs(project)) && { visits: {} }),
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
      // An erasure changes only the content.
      sql`sum(octet_length(content))`.as('bytes'),
      sql`count(*) filter (where state = 'waiting')`.as('waiting'),
    ])
    .groupBy('project')
    .execute()
  return new Map(rows.map((row) => [row.project, JSON.stringify(row)]))
}

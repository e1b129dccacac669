import type { Issue, Level, Until } from '@vue-witness/protocol'
import type { Db } from '../platform/storage/store.ts'
import type { IssueRow } from '../platform/storage/tables/issues.ts'
import { toIso } from '../time/units.ts'

/** Most severe first. */
export const LEVELS = ['fatal', 'error', 'warning', 'info'] as const satisfies Level[]

/** Only these levels alert at once. */
export function isErrorLevel(level: Level): boolean {
  return level === 'error' || level === 'fatal'
}

export function moreSevere(one: Level, other: Level): Level {
  return LEVELS.indexOf(one) <= LEVELS.indexOf(other) ? one : other
}

export function toIssue(row: IssueRow): Required<Issue> {
  return {
    id: row.id,
    project: row.project,
    environment: row.environment,
    title: row.title,
    finding: row.finding,
    kind: row.kind,
    noise: row.noise,
    level: row.level,
    status: row.status,
    until: untilOf(row),
    assignee: row.assignee,
    file: row.file,
    line: row.line,
    function: row.function,
    count: row.count,
    users: row.users,
    anonymousVisits: row.anonymous_visits,
    firstSeen: toIso(row.first_seen),
    lastSeen: toIso(row.last_seen),
    firstRelease: row.first_release,
    lastRelease: row.last_release,
    groupingVersion: row.grouping_version,
  }
}

export function untilOf({ ignored_until: time, ignored_for: count }: IssueRow): Until | null {
  return time === null && count === null ? null : { time: time === null ? null : toIso(time), count }
}

/** The id of a merged issue finds the issue that it became part of. */
export async function findIssue(db: Db, id: number): Promise<IssueRow | undefined> {
  return (await findIssues(db, [id])).get(id)
}

/** By the ids that were given. */
export async function findIssues(db: Db, ids: number[]): Promise<Map<number, IssueRow | undefined>> {
  const current = await currentIds(db, ids)
  const rows = await db.selectFrom('issues').selectAll().where('id', 'in', current).execute()
  const byId = new Map(rows.map((row) => [row.id, row]))
  return new Map(ids.map((id, index) => [id, byId.get(current[index]!)]))
}

/** Each id, or that of the issue that it was merged into. */
export async function currentIds(db: Db, ids: number[]): Promise<number[]> {
  const merged = await db.selectFrom('merged_issues').selectAll().where('id', 'in', ids).execute()
  const leadsTo = new Map(merged.map(({ id, issue_id }) => [id, issue_id]))
  return ids.map((id) => leadsTo.get(id) ?? id)
}

export function issueUrl(publicUrl: string, id: number): string {
  return `${publicUrl}/#/issues/${id}`
}

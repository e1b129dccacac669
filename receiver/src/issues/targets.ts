import type { Target } from '../platform/http/caller.ts'
import { HttpError } from '../platform/http/errors.ts'
import type { Db } from '../platform/storage/store.ts'
import type { IssueRow } from '../platform/storage/tables/issues.ts'
import { currentIds, findIssues } from './issue.ts'

/** Tells the guard which projects these issues are in. An id from a path is text, and may be anything. */
export async function issueTargets(db: Db, ids: (number | string)[]): Promise<Target[]> {
  const current = await currentIds(db, ids.map(toNumber))
  const rows = await db.selectFrom('issues').select(['id', 'project']).where('id', 'in', current).execute()
  const projects = new Map(rows.map(({ id, project }) => [id, project]))
  return ids.map((id, index) => ({ project: projects.get(current[index]!), unknown: () => unknownIssue(id) }))
}

/** Each issue once, although two ids may lead to it. */
export async function requireIssues(db: Db, ids: (number | string)[]): Promise<IssueRow[]> {
  const found = await findIssues(db, ids.map(toNumber))
  const issues = ids.map((id) => {
    const issue = found.get(toNumber(id))
    if (!issue) throw unknownIssue(id)
    return issue
  })
  return [...new Set(issues)]
}

export async function requireIssue(db: Db, id: number | string): Promise<IssueRow> {
  return (await requireIssues(db, [id]))[0]!
}

function toNumber(id: number | string): number {
  return /^\d{1,15}$/.test(String(id)) ? Number(id) : 0
}

function unknownIssue(id: number | string): HttpError {
  return new HttpError(404, 'unknown_issue', `There is no issue ${id}. It may have expired.`)
}

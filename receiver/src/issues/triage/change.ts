import { isDeepStrictEqual } from 'node:util'
import type { IssueChange } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { toIso } from '../../time/units.ts'
import type { IssueListener } from '../events.ts'
import { requireReleases } from '../fix/resolution.ts'
import { findIssues } from '../issue.ts'
import { setStatus, type StatusChange } from '../status.ts'
import { requireIssues } from '../targets.ts'
import { assign, checkAssignee } from './assignees.ts'
import { addEntries, statusEventOf, type Author } from './history.ts'
import { decisionOf } from './undo.ts'

/** On PostgreSQL each row changes another page of an index, so a thousand at once would hold the lock for long. */
const ISSUES_PER_PIECE = 100

interface WantedChange extends Omit<StatusChange, 'status'> {
  status?: StatusChange['status'] | undefined
  /** `null` leaves the issues to no one. */
  assignee?: string | null | undefined
}

/** Gives the issue as it is afterwards. */
export function changeStatus(context: Context, by: Caller, id: number, change: StatusChange): Promise<IssueRow> {
  return context.store.write(async (tx, announce) => {
    const wanted = await requireIssues(tx, [id])
    if (change.fixedInNext === true) await requireReleases(tx, wanted)
    const [issue] = await applyStatus(tx, wanted, change, { by, now: context.now() })
    announce({ type: 'issues', ids: [issue!.id] })
    return issue!
  })
}

/** Changes the status, the assignee or both of many issues. All are checked first, so a refusal changes none. */
export async function changeIssues(
  { store, now }: Context,
  by: Caller,
  ids: number[],
  { status, assignee, ...rest }: WantedChange,
  listener: Pick<IssueListener, 'onIssuesAssigned'>,
): Promise<{ issues: IssueRow[]; changes: IssueChange[] }> {
  const author = { by, now: now() }
  const wanted = await requireIssues(store.db, ids)
  if (!status && rest.fixedIn) requireResolved(wanted)
  if (rest.fixedInNext === true) await requireReleases(store.db, wanted)
  if (assignee) await checkAssignee(store.db, wanted, assignee)

  const changed: IssueRow[] = []
  const changes: IssueChange[] = []
  const assigned: IssueRow[] = []
  const pieces = chunks(idsOf(wanted), ISSUES_PER_PIECE)
  await inSteps({ store }, pieces, async (tx, some, announce) => {
    // One that has been deleted since the check is left out.
    let issues = [...new Set((await findIssues(tx, some)).values())].filter((issue) => issue !== undefined)
    const before = issues.map(decisionOf)
    if (status || rest.fixedIn)
      issues = await applyStatus(tx, issues, { status: status ?? 'resolved', ...rest }, author)
    if (assignee !== undefined) {
      assigned.push(...(await assign(tx, issues, assignee, author)))
      issues = issues.map((issue) => ({ ...issue, assignee }))
    }
    if (assignee && some === pieces.at(-1))
      await listener.onIssuesAssigned(tx, { issues: assigned, by: by.name }, announce)
    announce({ type: 'issues', ids: idsOf(issues) })
    changed.push(...issues)
    changes.push(...issues.map((issue, index) => ({ id: issue.id, before: before[index]!, after: decisionOf(issue) })))
  })
  return { issues: changed, changes: changes.filter(({ before, after }) => !isDeepStrictEqual(before, after)) }
}

/** Naming the fix on a page that is out of date must not resolve an issue that has returned since. */
function requireResolved(issues: IssueRow[]): void {
  const other = issues.find(({ status }) => status !== 'resolved')
  if (other) throw new HttpError(409, 'not_resolved', `Issue ${other.id} is ${other.status}, so it has no fix to name.`)
}

async function applyStatus(tx: Db, before: IssueRow[], change: StatusChange, author: Author): Promise<IssueRow[]> {
  const time = change.until?.time
  if (time != null && time <= author.now)
    throw new HttpError(400, 'invalid_body', `until.time: must be later than now, which is ${toIso(author.now)}`)
  const after = await setStatus(tx, before, change, author.now)
  const changed = after.filter((issue, index) => issue !== before[index])
  await addEntries(
    tx,
    author,
    changed.map((issue) => [issue.id, statusEventOf(issue)]),
  )
  return after
}

import type { Decision, IssueChange } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { toIso } from '../../time/units.ts'
import { describeResolution } from '../fix/resolution.ts'
import { untilOf } from '../issue.ts'
import { markDecided, UNRESOLVED } from '../status.ts'
import { assign } from './assignees.ts'
import { addEntry, statusEventOf } from './history.ts'

/** All that members decide about an issue. */
export function decisionOf(issue: IssueRow): Decision {
  const { resolved_at, ...resolution } = issue.status === 'resolved' ? issue : UNRESOLVED
  return {
    status: issue.status,
    resolvedAt: resolved_at === null ? null : toIso(resolved_at),
    ...describeResolution(resolution),
    until: untilOf(issue),
    assignee: issue.assignee,
  }
}

/** Puts issues back as they were, unless they have changed again since. Repeating it changes nothing. */
export async function undoChanges({ store, now }: Context, by: Caller, changes: IssueChange[]): Promise<void> {
  const overtaken: number[] = []
  await inSteps({ store }, changes, async (tx, { id, before, after }, announce) => {
    const issue = await tx.selectFrom('issues').selectAll().where('id', '=', id).executeTakeFirst()
    const parts = [statusOf, assigneeOf].filter((partOf) => partOf(before) !== partOf(after))
    const isAs = (decision: Decision) =>
      issue && parts.every((partOf) => partOf(decisionOf(issue)) === partOf(decision))
    if (isAs(before)) return
    if (!issue || !isAs(after)) return void overtaken.push(id)

    const author = { by, now: now() }
    if (parts.includes(assigneeOf)) await assign(tx, [issue], before.assignee, author)
    if (parts.includes(statusOf))
      await addEntry(tx, author, id, statusEventOf(await restoreStatus(tx, id, before, now())))
    announce({ type: 'issues', ids: [id] })
  })
  if (overtaken.length === 0) return
  const which = overtaken.length === 1 ? `Issue ${overtaken[0]} has` : `${overtaken.length} issues have`
  throw new HttpError(409, 'changed_since', `${which} changed again since, so that was not undone.`)
}

/** A limit on reports goes down with each one, which is no decision. */
function statusOf({ status, resolvedAt, fixedIn, fixedAfter, until }: Decision): string {
  return JSON.stringify([status, resolvedAt, fixedIn, fixedAfter, until?.time, until?.count == null])
}

function assigneeOf({ assignee }: Decision): string | null {
  return assignee
}

async function restoreStatus(tx: Db, id: number, decision: Decision, now: number): Promise<IssueRow> {
  const { status, resolvedAt, fixedIn, fixedInNext, fixedAfter, until } = decision
  await markDecided(tx, [id], now)
  return tx
    .updateTable('issues')
    .set({
      status,
      // The proof of a fix counts visits from this time.
      resolved_at: resolvedAt === null ? null : Date.parse(resolvedAt),
      fixed_in: fixedInNext ? fixedAfter : fixedIn,
      fixed_in_next: Number(fixedInNext),
      ignored_until: until?.time ? Date.parse(until.time) : null,
      ignored_for: until?.count ?? null,
    })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow()
}

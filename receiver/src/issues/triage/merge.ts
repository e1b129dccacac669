import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { absorb, claimFaults, spanOf } from '../absorb.ts'
import { finishRecount, recountUsers } from '../deferred/recount-users.ts'
import type { IssueListener } from '../events.ts'
import { findIssue } from '../issue.ts'
import { shownVariants } from '../shown.ts'
import { UNRESOLVED } from '../status.ts'
import { requireIssue, requireIssues } from '../targets.ts'
import { addEntries } from './history.ts'

/** Makes other issues part of one, which keeps its id, title and status. Gives it as it is afterwards. */
export async function mergeIssues(
  { store, now }: Context,
  by: Caller,
  intoId: number | string,
  ids: number[],
  listener: Pick<IssueListener, 'onIssuesMerged' | 'onIssueRegrouped'>,
): Promise<IssueRow> {
  const into = await requireIssue(store.db, intoId)
  const others = await requireIssues(store.db, ids)
  for (const other of others) requireSameScope(into, other)

  await inSteps({ store }, idsOf(others), async (tx, id, announce) => {
    // Either may have been merged or deleted between two steps.
    const [kept, dropped] = [await requireIssue(tx, into.id), await findIssue(tx, id)]
    if (!dropped || dropped.id === kept.id) return
    await tx
      .updateTable('variants')
      .set({ is_merged: 1, decided_at: now() })
      .where('id', 'in', shownVariants(tx, [kept.id, dropped.id]))
      .execute()
    await claimFaults(tx, kept, [kept.fingerprint, dropped.fingerprint])
    await absorb(tx, kept, dropped, listener)
    // A user whom both have met counts twice, until they are recounted.
    const users = kept.users + dropped.users
    // An issue that has returned was merged as an open one, so late maps must not take it back to resolved.
    const issue = await tx
      .updateTable('issues')
      .set({ ...spanOf(kept, dropped), users, ...(kept.status === 'open' && UNRESOLVED) })
      .where('id', '=', kept.id)
      .returningAll()
      .executeTakeFirstOrThrow()
    await listener.onIssueRegrouped(tx, { issue }, announce)
    await recountUsers(tx, kept.id)
    const { title, finding, file } = dropped
    await addEntries(tx, { by, now: now() }, [[kept.id, { type: 'merged', issueId: dropped.id, title, finding, file }]])
    announce({ type: 'issues', ids: [kept.id, dropped.id] })
  })
  await finishRecount(store, into.id)
  return requireIssue(store.db, into.id)
}

function requireSameScope(into: IssueRow, other: IssueRow): void {
  if (other.project === into.project && other.environment === into.environment) return
  const where = ({ id, project, environment }: IssueRow): string => `${id} is in ${project} ${environment}`
  const message = `Only issues of one project and environment can be merged: ${where(into)}, and ${where(other)}.`
  throw new HttpError(400, 'invalid_merge', message)
}

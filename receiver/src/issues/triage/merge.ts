import { sql } from 'kysely'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Store } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { absorb, claimFaults } from '../absorb.ts'
import type { IssueListener } from '../events.ts'
import { findIssue, moreSevere } from '../issue.ts'
import { requireIssue, requireIssues } from '../targets.ts'
import { addEntries } from './history.ts'

/** Makes other issues part of one, which keeps its id, title and status. Gives it as it is afterwards. */
export async function mergeIssues(
  { store, now }: Context,
  by: Caller,
  intoId: number | string,
  ids: number[],
  listener: Pick<IssueListener, 'onIssuesMerged'>,
): Promise<IssueRow> {
  const into = await requireIssue(store.db, intoId)
  const others = await requireIssues(store.db, ids)
  for (const other of others) requireSameScope(into, other)

  await inSteps({ store }, idsOf(others), async (tx, id, announce) => {
    // Either may have been merged or deleted between two steps.
    const [kept, dropped] = [await requireIssue(tx, into.id), await findIssue(tx, id)]
    if (!dropped || dropped.id === kept.id) return
    await claimFaults(tx, kept, [kept.fingerprint, dropped.fingerprint], now())
    await absorb(tx, kept, dropped, listener)
    await tx.updateTable('issues').set(addUp(kept, dropped)).where('id', '=', kept.id).execute()
    await addEntries(tx, { by, now: now() }, [[kept.id, { type: 'merged', issueId: dropped.id, title: dropped.title }]])
    announce({ type: 'issues', ids: [kept.id, dropped.id] })
  })
  await recountUsers(store, into.id)
  return requireIssue(store.db, into.id)
}

function requireSameScope(into: IssueRow, other: IssueRow): void {
  if (other.project === into.project && other.environment === into.environment) return
  const where = ({ id, project, environment }: IssueRow): string => `${id} is in ${project} ${environment}`
  const message = `Only issues of one project and environment can be merged: ${where(into)}, and ${where(other)}.`
  throw new HttpError(400, 'invalid_merge', message)
}

/** A user whom both have met counts twice, until `recountUsers`. */
function addUp(kept: IssueRow, dropped: IssueRow): Partial<IssueRow> {
  const { first_seen, first_release } = dropped.first_seen < kept.first_seen ? dropped : kept
  const { last_seen, last_release } = dropped.last_seen > kept.last_seen ? dropped : kept
  return {
    first_seen,
    first_release,
    last_seen,
    last_release,
    level: moreSevere(kept.level, dropped.level),
    noise: dropped.noise && kept.noise,
    count: kept.count + dropped.count,
    users: kept.users + dropped.users,
    stored_reports: kept.stored_reports + dropped.stored_reports,
  }
}

/** There can be too many to count inside a write. Those who come during the scan are added to what it finds. */
async function recountUsers(store: Store, id: number): Promise<void> {
  const distinct = sql<number>`(select count(distinct user_key) from variant_users
    where variant_id in (select id from variants where issue_id = ${id}))`
  const found = await store.scan
    .selectFrom('issues')
    .select(['users', distinct.as('exact')])
    .where('id', '=', id)
    .executeTakeFirst()
  if (!found || found.users === found.exact) return
  await store.write(async (tx, announce) => {
    const users = sql<number>`case when users > ${found.users} then users - ${found.users} else 0 end + ${found.exact}`
    await tx.updateTable('issues').set({ users }).where('id', '=', id).execute()
    announce({ type: 'issues', ids: [id] })
  })
}

import { groupBy } from '../../collections/group-by.ts'
import type { Context } from '../../platform/context.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { inSteps } from '../../platform/storage/steps.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import { finishRecount, recountUsers } from '../deferred/recount-users.ts'
import { variantsMet } from '../users/story.ts'
import type { Person } from './person.ts'

const ROWS_PER_PIECE = 200

/** Takes the person out of each issue's count of users, and then forgets what they were known by. */
export async function eraseFromUsers(context: Context, { project, keys, user }: Person): Promise<void> {
  const { store, stopping } = context
  const issuesOf = (keys: string[]) =>
    variantsMet(store.scan, project, keys).select(['variant_id', 'issue_id']).execute()
  const byIssue = groupBy(await issuesOf(keys), ({ issue_id }) => issue_id)
  const pieces = [...byIssue.values()].flatMap((own) => chunks(own, ROWS_PER_PIECE))
  const recounted = new Set<number>()
  async function recount(tx: Db, id: number, announce: Announce): Promise<void> {
    recounted.add(id)
    await recountUsers(tx, id)
    announce({ type: 'issues', ids: [id] })
  }

  await inSteps(context, pieces, async (tx, rows, announce) => {
    const variantIds = rows.map(({ variant_id }) => variant_id)
    for (const table of ['latest_reports', 'variant_users'] as const)
      await tx.deleteFrom(table).where('variant_id', 'in', variantIds).where('user_key', 'in', keys).execute()
    // A merge or late maps may have moved them since the scan.
    const issues = await tx.selectFrom('variants').select('issue_id').distinct().where('id', 'in', variantIds).execute()
    for (const { issue_id } of issues) await recount(tx, issue_id, announce)
  })
  if (stopping?.aborted) return
  await store.write((tx) =>
    tx.deleteFrom('users').where('project', '=', project).where('user_key', 'in', keys).execute(),
  )

  // An address that is left has lost an id, so its reports may now be another's.
  const left = await issuesOf(['', ...(user?.addresses ?? [])])
  await inSteps(context, [...new Set(left.map(({ issue_id }) => issue_id))], recount)
  for (const { issue_id } of await store.db.selectFrom('chores').select('issue_id').execute())
    if (recounted.has(issue_id)) await finishRecount(store, issue_id)
}

import { sql } from 'kysely'
import type { Db, Store } from '../../platform/storage/store.ts'
import type { DeferredTaskRow } from '../../platform/storage/tables/issues.ts'
import { countPeople } from '../users/key.ts'
import { hasManyVariants, variantsOf } from '../variants.ts'
import { finishTask, deferTasks } from './tasks.ts'

/**
 * A user has a row in each variant that they met, and one batch can need a hundred issues recounted. Counting them all
 * inside the write would take seconds, so larger issues are counted later, by a scan.
 */
const MOST_ROWS_IN_A_WRITE = 2000

function rowsOf(db: Db, issueId: number) {
  return db.selectFrom('variant_users').where('variant_id', 'in', variantsOf(db, issueId))
}

function distinctUsers(db: Db, issueId: number) {
  return sql<number>`${rowsOf(db, issueId).select(countPeople(issueId).as('users'))}`
}

/** Recounts an issue's users: at once if it has few rows, and otherwise in a deferred task. */
export async function recountUsers(tx: Db, id: number): Promise<void> {
  const beyond = rowsOf(tx, id).select('variant_id').limit(1).offset(MOST_ROWS_IN_A_WRITE)
  if ((await hasManyVariants(tx, id)) || (await beyond.executeTakeFirst())) return deferTasks(tx, 'users', [id])
  await tx
    .updateTable('issues')
    .set({ users: distinctUsers(tx, id) })
    .where('id', '=', id)
    .execute()
  await tx.deleteFrom('chores').where('issue_id', '=', id).where('kind', '=', 'users').execute()
}

/** Runs the issue's deferred recount now, if it has one, so that a request can answer with the right count. */
export async function finishRecount(store: Store, id: number): Promise<void> {
  const pending = store.db.selectFrom('chores').selectAll().where('issue_id', '=', id).where('kind', '=', 'users')
  let task = await pending.executeTakeFirst()
  while (task && !(await doRecount(store, store.scan, task))) task = await pending.executeTakeFirst()
}

/**
 * Users who are added during the scan are added to its result. Gives `false` if the task was finished elsewhere first.
 */
export async function doRecount(store: Store, scan: Db, task: DeferredTaskRow): Promise<boolean> {
  const id = task.issue_id
  const found = await scan
    .selectFrom('issues')
    .select(['users', distinctUsers(scan, id).as('exact')])
    .where('id', '=', id)
    .executeTakeFirst()
  return store.write(async (tx, announce) => {
    if (!(await finishTask(tx, task))) return false
    if (!found || found.users === found.exact) return true
    const users = sql<number>`case when users > ${found.users} then users - ${found.users} else 0 end + ${found.exact}`
    await tx.updateTable('issues').set({ users }).where('id', '=', id).execute()
    announce({ type: 'issues', ids: [id] })
    return true
  })
}

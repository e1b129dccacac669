import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { DeferredTaskRow } from '../../platform/storage/tables/issues.ts'

/** Queues work that would take too long inside this transaction, for `runDeferredTasks`. */
export async function deferTasks(tx: Db, kind: DeferredTaskRow['kind'], issueIds: Iterable<number>): Promise<void> {
  const rows = [...new Set(issueIds)].map((issue_id) => ({ issue_id, kind, asked: 1 }))
  await insertRows(tx, 'chores', rows, 'on conflict (issue_id, kind) do update set asked = chores.asked + 1')
}

/**
 * Pass the row as it was read before the work began. Gives `false` if the task has been finished elsewhere since. A
 * task that was requested again meanwhile goes to the back of the queue.
 */
export async function finishTask(tx: Db, { id, kind, issue_id, asked }: DeferredTaskRow): Promise<boolean> {
  const ended = await tx.deleteFrom('chores').where('id', '=', id).returning('asked').executeTakeFirst()
  if (ended && ended.asked !== asked) await deferTasks(tx, kind, [issue_id])
  return ended !== undefined
}

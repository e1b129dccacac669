import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { ChoreRow } from '../../platform/storage/tables/issues.ts'

/** Leaves for the background what would take too long inside this write. */
export async function leaveChores(tx: Db, kind: ChoreRow['kind'], issueIds: Iterable<number>): Promise<void> {
  const rows = [...new Set(issueIds)].map((issue_id) => ({ issue_id, kind, asked: 1 }))
  await insertRows(tx, 'chores', rows, 'on conflict (issue_id, kind) do update set asked = chores.asked + 1')
}

/**
 * Call with the row as it was before the work began. Gives `false` if someone else has ended it since. One that was
 * asked for again meanwhile goes to the end of the line.
 */
export async function endChore(tx: Db, { id, kind, issue_id, asked }: ChoreRow): Promise<boolean> {
  const ended = await tx.deleteFrom('chores').where('id', '=', id).returning('asked').executeTakeFirst()
  if (ended && ended.asked !== asked) await leaveChores(tx, kind, [issue_id])
  return ended !== undefined
}

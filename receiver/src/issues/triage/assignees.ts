import { HttpError } from '../../platform/http/errors.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { teammatesIn } from '../../platform/storage/teammates.ts'
import { addEntries, type Author } from './history.ts'

/** Throws unless each of the issues may be handed to the assignee, or is theirs already. */
export async function checkAssignee(db: Db, issues: IssueRow[], assignee: string): Promise<void> {
  const changing = issues.filter((issue) => issue.assignee !== assignee)
  for (const project of new Set(changing.map((issue) => issue.project))) {
    if (!(await isShutOut(db, project, assignee))) continue
    const message = `${assignee} is disabled, or has no role in the project "${project}". Ask an admin to change that.`
    throw new HttpError(400, 'invalid_assignee', message)
  }
}

/** Gives the issues that changed hands, as they are afterwards. */
export async function assign(tx: Db, issues: IssueRow[], assignee: string | null, author: Author): Promise<IssueRow[]> {
  const changing = issues.filter((issue) => issue.assignee !== assignee)
  if (changing.length === 0) return []
  await tx.updateTable('issues').set({ assignee }).where('id', 'in', idsOf(changing)).execute()
  await addEntries(
    tx,
    author,
    changing.map(({ id }) => [id, { type: 'assigned', assignee }]),
  )
  return changing.map((issue) => ({ ...issue, assignee }))
}

/**
 * Whether the address is that of a member who may not see the project. Any other address can be assigned, with no
 * account.
 */
export async function isShutOut(db: Db, project: string, email: string): Promise<boolean> {
  const member = await db.selectFrom('members').select('id').where('email', '=', email).executeTakeFirst()
  return member !== undefined && !(await teammatesIn(db, project)).some(({ id }) => id === member.id)
}

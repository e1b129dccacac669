import type { HistoryEntry } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { requireIssue } from '../targets.ts'
import { addEntry, toEntry } from './history.ts'

const MAX_NOTES_PER_ISSUE = 500

/** With the `key` of a note that is there, it gives that one and adds none. */
export function addNote(
  { store, now }: Context,
  by: Caller,
  id: number | string,
  text: string,
  key?: string,
): Promise<HistoryEntry> {
  return store.write(async (tx, announce) => {
    const issue = await requireIssue(tx, id)
    const ofIssue = tx.selectFrom('history').where((eb) => eb.and({ issue_id: issue.id, type: 'note' }))
    const earlier = key && (await ofIssue.selectAll().where('details', 'like', `%,"key":"${key}"}`).executeTakeFirst())
    if (earlier) return toEntry(earlier)
    const { notes } = await ofIssue.select((eb) => eb.fn.countAll<number>().as('notes')).executeTakeFirstOrThrow()
    if (notes >= MAX_NOTES_PER_ISSUE)
      throw new HttpError(409, 'too_many', `An issue holds up to ${MAX_NOTES_PER_ISSUE} notes. Delete one first.`)
    announce({ type: 'issues', ids: [issue.id] })
    return addEntry(tx, { by, now: now() }, issue.id, { type: 'note', text, key })
  })
}

export function deleteNote({ store }: Context, by: Caller, issueId: string, noteId: string): Promise<void> {
  return store.write(async (tx, announce) => {
    const issue = await requireIssue(tx, issueId)
    const note = await tx
      .selectFrom('history')
      .select(['id', 'member_id'])
      .where((eb) => eb.and({ id: /^\d{1,15}$/.test(noteId) ? Number(noteId) : 0, issue_id: issue.id, type: 'note' }))
      .executeTakeFirst()
    if (!note) throw new HttpError(404, 'unknown_note', `Issue ${issue.id} has no note ${noteId}.`)
    if (!by.isAdmin && note.member_id !== by.member?.id)
      throw new HttpError(403, 'forbidden', 'Only the member who wrote a note may delete it, or an admin.')
    await tx.deleteFrom('history').where('id', '=', note.id).execute()
    announce({ type: 'issues', ids: [issue.id] })
  })
}

import type { Issue } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import { containsAny } from '../../platform/storage/contains.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { hiding, spellingsOf, type Hide } from './hide.ts'
import type { KeptAlerts } from './kept-alerts.ts'
import type { Person } from './person.ts'
import type { IssuesMet } from './quotes.ts'

type Names = Pick<Issue, 'title' | 'file' | 'function'>

/** A title is the message of some report, and may name the person. So may a note. */
export async function eraseFromIssues(
  context: Context,
  alerts: KeptAlerts,
  person: Person,
  met: IssuesMet,
): Promise<void> {
  const { scan, dialect } = context.store
  const hasMention = (column: string) => containsAny(dialect, column, spellingsOf(person.uniqueNames))
  const inProject = scan.selectFrom('issues').select('issues.id').where('project', '=', person.project)
  const entries = scan.selectFrom('history').where('type', 'in', ['note', 'merged'])
  const mentioning = await inProject
    .where((eb) =>
      eb.or([
        hasMention('title'),
        hasMention('file'),
        eb('id', 'in', entries.select('issue_id').where(hasMention('details'))),
      ]),
    )
    .execute()

  const hideNames = hiding(person.names)
  await inSteps(context, [...new Set([...met.keys(), ...idsOf(mentioning)])], async (tx, id, announce) => {
    const hide = met.get(id)?.hide ?? person.hideMentions
    await rename(tx, alerts, id, hide)
    // A forged report could quote any word of a note, so notes lose only the names that were shown.
    await rewriteHistory(tx, id, 'note', met.has(id) ? hideNames : hide)
    await rewriteHistory(tx, id, 'merged', hide)
    announce({ type: 'issues', ids: [id] })
  })
}

/** A place that a map has resolved is the app's own code. Any other comes from the report, and can be its page. */
export function retitle({ title, file, function: name }: Names, hide: Hide): Names {
  const isMapped = file !== null && !/^([\w+.-]+:\/)?\//.test(file)
  return {
    title: hide(title),
    file,
    function: name,
    ...(!isMapped && { file: file && hide(file), function: name && hide(name) }),
  }
}

async function rename(tx: Db, alerts: KeptAlerts, id: number, hide: Hide): Promise<void> {
  const issue = await tx.selectFrom('issues').selectAll().where('id', '=', id).executeTakeFirst()
  if (!issue) return
  const names = retitle(issue, hide)
  if (names.title === issue.title && names.file === issue.file && names.function === issue.function) return
  await tx.updateTable('issues').set(names).where('id', '=', id).execute()
  await alerts.rename(tx, { ...issue, ...names })
}

async function rewriteHistory(tx: Db, issueId: number, type: 'note' | 'merged', hide: Hide): Promise<void> {
  const entries = tx.selectFrom('history').select(['id', 'details']).where('issue_id', '=', issueId)
  for (const entry of await entries.where('type', '=', type).execute()) {
    const details = JSON.stringify(JSON.parse(entry.details), (key, value: unknown) =>
      typeof value === 'string' && key !== 'key' ? hide(value) : value,
    )
    if (details !== entry.details) await tx.updateTable('history').set({ details }).where('id', '=', entry.id).execute()
  }
}

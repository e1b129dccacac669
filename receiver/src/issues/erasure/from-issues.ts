import type { Context } from '../../platform/context.ts'
import { containsAny } from '../../platform/storage/contains.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { KeptAlerts } from './kept-alerts.ts'
import type { Person } from './person.ts'
import { redact } from './redact.ts'

/** A title is the message of some report, and may name the person. So may a note. */
export async function eraseFromIssues(
  context: Context,
  alerts: KeptAlerts,
  project: string,
  person: Person,
): Promise<void> {
  const { scan, dialect } = context.store
  const hasName = (column: string) => containsAny(dialect, column, person.nameSearchTerms)
  const issues = await scan
    .selectFrom('issues')
    .select('id')
    .where('project', '=', project)
    .where((eb) => eb.or([hasName('title'), hasName('file')]))
    .execute()
  await inSteps(context, idsOf(issues), async (tx, id, announce) => {
    await rename(tx, alerts, id, person)
    announce({ type: 'issues', ids: [id] })
  })

  const entries = await scan
    .selectFrom('history')
    .innerJoin('issues', 'issues.id', 'history.issue_id')
    .select('history.id')
    .where('project', '=', project)
    .where('type', 'in', ['note', 'merged'])
    .where(hasName('details'))
    .execute()
  await inSteps(context, idsOf(entries), (tx, id) => rewriteEntry(tx, id, person))
}

function hide(text: string, issueId: number, person: Person): string {
  return person.issueIds.has(issueId) ? person.hideNames(text) : person.hideMentions(text)
}

async function rename(tx: Db, alerts: KeptAlerts, id: number, person: Person): Promise<void> {
  const issue = await tx.selectFrom('issues').selectAll().where('id', '=', id).executeTakeFirst()
  if (!issue) return
  const names = { title: hide(issue.title, id, person), file: redact(issue.file, person) }
  if (names.title === issue.title && names.file === issue.file) return
  await tx.updateTable('issues').set(names).where('id', '=', id).execute()
  await alerts.rename(tx, { ...issue, ...names })
}

async function rewriteEntry(tx: Db, id: number, person: Person): Promise<void> {
  const entry = await tx.selectFrom('history').select(['issue_id', 'details']).where('id', '=', id).executeTakeFirst()
  if (!entry) return
  const details = JSON.stringify(JSON.parse(entry.details), (_key, value: unknown) =>
    typeof value === 'string' ? hide(value, entry.issue_id, person) : value,
  )
  await tx.updateTable('history').set({ details }).where('id', '=', id).execute()
}

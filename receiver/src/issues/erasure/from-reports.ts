import type { Context } from '../../platform/context.ts'
import { containsAny } from '../../platform/storage/contains.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { ReportBody } from '../reports/stored.ts'
import { deleteLatest, REPORT_TABLES, reportsIn, type ReportTable } from '../users/latest.ts'
import { BODY_AT_PLACE, keptReports } from '../users/story.ts'
import { uncountReport } from './from-splits.ts'
import { spellingsOf, type Hide } from './hide.ts'
import type { Person } from './person.ts'
import { textOf, type IssuesMet } from './quotes.ts'
import { hideIn, hidingQuotes, strip } from './redact.ts'

const IDS_PER_SCAN = 20_000

/** The person's reports in a sample keep only their fault, and their others go. Gives how many reports changed. */
export async function eraseFromReports(context: Context, person: Person, met: IssuesMet): Promise<number> {
  const { project, keys } = person
  const changed = new Set<string>()
  const own = await keptReports(context.store.scan, project, keys).select(['place', 'uuid']).execute()
  await inSteps(context, own, async (tx, { place, uuid }, announce) => {
    changed.add(uuid)
    await eraseOwn(tx, place, person, met, announce)
  })
  for (const table of REPORT_TABLES)
    for await (const ids of findMentions(context, table, person))
      await inSteps(context, ids, async (tx, id, announce) => {
        const uuid = await rewrite(tx, table, id, announce, person.hideMentions)
        if (uuid) changed.add(uuid)
      })
  return changed.size
}

async function eraseOwn(
  tx: Db,
  place: number,
  { project, keys, names }: Person,
  met: IssuesMet,
  announce: Announce,
): Promise<void> {
  const row = await keptReports(tx, project, keys)
    .innerJoin('variants', 'variants.id', 'variant_id')
    .select(['variant_id', 'issue_id', BODY_AT_PLACE.$notNull().as('body')])
    .where('place', '=', place)
    .executeTakeFirst()
  if (!row) return
  const body: ReportBody = JSON.parse(row.body)
  await uncountReport(tx, row.variant_id, place, body)
  if (place < 0) return deleteLatest(tx, [-place])
  const hide = hidingQuotes(body, [...names, ...(met.get(row.issue_id)?.quotes ?? [])])
  await rewrite(tx, 'reports', place, announce, hide, strip)
  await tx.updateTable('reports').set({ user_key: null, recording: null }).where('id', '=', place).execute()
}

/** Gives the report's id if it changed. */
async function rewrite(
  tx: Db,
  table: ReportTable,
  id: number,
  announce: Announce,
  hide: Hide,
  edit: (body: ReportBody, hide: Hide) => ReportBody = hideIn,
): Promise<string | undefined> {
  const row = await reportsIn(tx, table).select(['body', 'issue_id']).where('kept.id', '=', id).executeTakeFirst()
  if (!row) return undefined
  const before: ReportBody = JSON.parse(row.body)
  const after = edit(before, hide)
  const body = JSON.stringify(after)
  if (body === row.body) return undefined

  await tx.updateTable(table).set({ body }).where('id', '=', id).execute()
  if (table === 'reports') await rewriteDiagnosis(tx, id, hide, textOf(after) !== textOf(before))
  announce({ type: 'issues', ids: [row.issue_id] })
  return before.id
}

async function rewriteDiagnosis(tx: Db, id: number, hide: Hide, isAnotherFault: boolean): Promise<void> {
  const row = await tx.selectFrom('reports').select('diagnosis').where('id', '=', id).executeTakeFirstOrThrow()
  const { finding, ...rest } = JSON.parse(row.diagnosis)
  await tx
    .updateTable('reports')
    .set({ diagnosis: JSON.stringify({ ...hideIn(rest, hide), finding }) })
    // Late maps would move its whole variant to the issue of what is left.
    .$if(isAnotherFault, (update) => update.set({ awaiting_maps_since: null }))
    .where('id', '=', id)
    .execute()
}

/** Anyone's report may mention the person, so this searches them all. It yields ids. */
async function* findMentions(
  { store, stopping }: Context,
  table: ReportTable,
  person: Person,
): AsyncGenerator<number[]> {
  const terms = spellingsOf(person.uniqueNames).map((name) => JSON.stringify(name).slice(1, -1))
  const ids = store.db.selectFrom(table).select('id').limit(1)
  const firstAbove = (id: number) => ids.where('id', '>', id).orderBy('id').executeTakeFirst()
  const newest = terms.length > 0 && (await ids.orderBy('id', 'desc').executeTakeFirst())
  for (let first = await firstAbove(0); first && newest && first.id <= newest.id && !stopping?.aborted;) {
    const last = first.id + IDS_PER_SCAN
    // With the project in the condition, SQLite would go through its index, and so through all of it each time.
    const found = await store.scan
      .selectFrom(table)
      .select(['id', 'project'])
      .where((eb) => eb.between('id', first!.id, last))
      .where(containsAny(store.dialect, 'body', terms))
      .execute()
    yield idsOf(found.filter(({ project }) => project === person.project))
    first = await firstAbove(last)
  }
}

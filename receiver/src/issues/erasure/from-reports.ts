import type { ReportBody } from '../reports/stored.ts'
import { uncountTags } from '../tags/count.ts'
import { uncountedUpTo } from '../tags/earlier.ts'
import type { Context } from '../../platform/context.ts'
import { containsAny } from '../../platform/storage/contains.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { Person } from './person.ts'
import { redact } from './redact.ts'

const IDS_PER_SCAN = 20_000

/** Searches every kept report, since one of anyone's may mention the person. Gives how many changed. */
export async function eraseFromReports(context: Context, project: string, person: Person): Promise<number> {
  const { store, stopping } = context
  const firstAbove = (id: number) =>
    store.db.selectFrom('reports').select('id').where('id', '>', id).orderBy('id').limit(1).executeTakeFirst()
  const newest = await store.db.selectFrom('reports').select('id').orderBy('id', 'desc').limit(1).executeTakeFirst()
  let changed = 0
  for (let first = await firstAbove(0); first && newest && first.id <= newest.id && !stopping?.aborted;) {
    const last = first.id + IDS_PER_SCAN
    // With the project in the condition, SQLite would go through its index, and so through all of it each time.
    const found = await store.scan
      .selectFrom('reports')
      .select(['id', 'project'])
      .where((eb) => eb.between('id', first!.id, last))
      .where(containsAny(store.dialect, 'body', person.searchTerms))
      .execute()
    await inSteps(context, idsOf(found.filter((row) => row.project === project)), async (tx, id, announce) => {
      if (await eraseFromReport(tx, id, person, announce)) changed++
    })
    first = await firstAbove(last)
  }
  return changed
}

async function eraseFromReport(tx: Db, id: number, person: Person, announce: Announce): Promise<boolean> {
  const row = await tx
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'reports.variant_id')
    .select(['body', 'diagnosis', 'variant_id', 'issue_id'])
    .where('reports.id', '=', id)
    .executeTakeFirst()
  if (!row) return false
  const before: ReportBody = JSON.parse(row.body)
  const after = redact(before, person)
  const body = JSON.stringify(after)
  if (body === row.body) return false

  await tx
    .updateTable('reports')
    .set({ body, diagnosis: JSON.stringify(redact(JSON.parse(row.diagnosis), person)) })
    // With another message, late maps would take it for another fault, and move its whole variant there.
    .$if(after.message !== before.message, (update) => update.set({ awaiting_maps_since: null }))
    .where('id', '=', id)
    .execute()
  if (person.is(before.user)) {
    person.issueIds.add(row.issue_id)
    if (id > (await uncountedUpTo(tx)))
      await uncountTags(tx, [{ variantId: row.variant_id, tags: before.tags, count: before.count }])
  }
  announce({ type: 'issues', ids: [row.issue_id] })
  return true
}

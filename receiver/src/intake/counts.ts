import { sql } from 'kysely'
import type { Facet, IssueTables } from '../issues/tables.ts'
import { chunks } from '../storage/chunks.ts'
import type { Db } from '../storage/store.ts'
import { startOfHour } from '../time.ts'
import { countOf, groupBy, type Placement } from './entry.ts'

const FACETS: Facet[] = ['browser', 'os', 'page']
const MAX_FACET_VALUES = 100
const OTHER_VALUES = '(other)'

type FacetRow = IssueTables['variant_facets']

/** Adds the entries to their variants' totals, hours and facets. */
export async function addCounts(tx: Db, placements: Placement[], now: number): Promise<void> {
  for (const part of chunks(placements)) {
    await tx
      .insertInto('variants')
      .values(
        part.map(({ variant, entries }) => ({ ...variant, count: variant.count + countOf(entries), last_seen: now })),
      )
      .onConflict((conflict) => conflict.column('id').doUpdateSet({ count: sql`excluded.count`, last_seen: now }))
      .execute()
    await tx
      .insertInto('variant_hours')
      .values(
        part.map(({ variant, entries }) => ({
          variant_id: variant.id,
          hour: startOfHour(now),
          count: countOf(entries),
        })),
      )
      .onConflict((conflict) =>
        conflict.columns(['variant_id', 'hour']).doUpdateSet({ count: sql`variant_hours.count + excluded.count` }),
      )
      .execute()
  }
  await addFacets(tx, placements.flatMap(facetRows))
}

function facetRows({ variant, entries }: Placement): FacetRow[] {
  return FACETS.flatMap((facet) =>
    [...groupBy(entries, ({ report }) => report.head[facet])].flatMap(([value, alike]) =>
      value === null ? [] : [{ variant_id: variant.id, facet, value, count: countOf(alike) }],
    ),
  )
}

async function addFacets(tx: Db, rows: FacetRow[]): Promise<void> {
  const sent = new Map(rows.map((row) => [`${row.variant_id} ${row.facet} ${row.value}`, row.count]))
  const added: FacetRow[] = []
  for (const part of chunks(rows)) {
    const written = await upsertFacets(tx, part)
    added.push(...written.filter((row) => row.count === sent.get(`${row.variant_id} ${row.facet} ${row.value}`)))
  }
  for (const alike of groupBy(added, (row) => `${row.variant_id} ${row.facet}`).values()) await foldSurplus(tx, alike)
}

function upsertFacets(tx: Db, rows: FacetRow[]): Promise<FacetRow[]> {
  return tx
    .insertInto('variant_facets')
    .values(rows)
    .onConflict((conflict) =>
      conflict
        .columns(['variant_id', 'facet', 'value'])
        .doUpdateSet({ count: sql`variant_facets.count + excluded.count` }),
    )
    .returningAll()
    .execute()
}

/** Takes back the new values of one facet that went past the limit, and counts them together. */
async function foldSurplus(tx: Db, added: FacetRow[]): Promise<void> {
  const { variant_id, facet } = added[0]!
  const { total } = await tx
    .selectFrom('variant_facets')
    .select(sql<number>`count(*)`.as('total'))
    .where((eb) => eb.and({ variant_id, facet }))
    .executeTakeFirstOrThrow()
  if (total <= MAX_FACET_VALUES) return
  const surplus = added.slice(MAX_FACET_VALUES - total)
  const values = surplus.map((row) => row.value)
  await tx
    .deleteFrom('variant_facets')
    .where((eb) => eb.and({ variant_id, facet }))
    .where('value', 'in', values)
    .execute()
  await upsertFacets(tx, [
    { variant_id, facet, value: OTHER_VALUES, count: surplus.reduce((sum, row) => sum + row.count, 0) },
  ])
}

import { groupBy } from '../../collections/group-by.ts'
import { moreSevere } from '../../issues/issue.ts'
import { countTags, type Tagged } from '../../issues/tags/count.ts'
import { insertRows, updateRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Facet, IssueTables } from '../../platform/storage/tables/issues.ts'
import { startOfHour } from '../../time/units.ts'
import { countOf, type Entry, type Placement } from './entry.ts'
import type { NewVisits } from './failed-visits.ts'

const FACETS: Facet[] = ['browser', 'os', 'page']
const MAX_FACET_VALUES = 100
const OTHER_VALUES = '(other)'

type FacetRow = IssueTables['variant_facets']

/** Adds the entries to their variants' totals, hours, facets and tags. */
export async function addCounts(tx: Db, placements: Placement[], newVisits: NewVisits, now: number): Promise<void> {
  const totals = placements.map(({ variant, entries }) => ({
    id: variant.id,
    count: variant.count + countOf(entries),
    visits: variant.visits + (newVisits.all.get(variant.id) ?? 0),
    anonymous_visits: variant.anonymous_visits + (newVisits.anonymous.get(variant.id) ?? 0),
    level: entries.reduce((level, { report }) => moreSevere(level, report.head.level), variant.level),
    last_seen: now,
  }))
  await updateRows(tx, 'variants', totals)
  const hours = placements.map(({ variant, entries }) => ({
    variant_id: variant.id,
    hour: startOfHour(now),
    count: countOf(entries),
  }))
  await insertRows(
    tx,
    'variant_hours',
    hours,
    'on conflict (variant_id, hour) do update set count = variant_hours.count + excluded.count',
  )
  const mayOverflow = new Set(totals.filter(({ count }) => count > MAX_FACET_VALUES).map(({ id }) => id))
  await addFacets(tx, placements.flatMap(facetRows), mayOverflow)

  const tagged: Tagged[] = []
  for (const { variant, entries } of placements) {
    for (const { report, userKey } of entries)
      if (report.tags) tagged.push({ variantId: variant.id, tags: report.tags, count: report.head.count, userKey })
  }
  if (tagged.length > 0) await countTags(tx, tagged)
}

function facetRows({ variant, entries }: Placement): FacetRow[] {
  const rows: FacetRow[] = []
  for (const facet of FACETS) {
    for (const [value, group] of groupBy(entries, ({ report }) => report.head[facet])) {
      const [{ userKey = null }] = group as [Entry]
      const user_key = facet === 'page' && group.every((entry) => entry.userKey === userKey) ? userKey : null
      if (value !== null) rows.push({ variant_id: variant.id, facet, value, count: countOf(group), user_key })
    }
  }
  return rows
}

/** New values past a facet's limit are counted together. */
async function addFacets(tx: Db, rows: FacetRow[], mayOverflow: Set<number>): Promise<void> {
  const doubtful = rows.filter((row) => mayOverflow.has(row.variant_id))
  const taken = new Map<string, number>()
  const others = new Map<string, FacetRow>()
  const folded = new Set<FacetRow>()
  for (const { place, listed } of await findUnlisted(tx, doubtful)) {
    const row = doubtful[place]!
    const key = `${row.variant_id} ${row.facet}`
    taken.set(key, (taken.get(key) ?? listed) + 1)
    if (taken.get(key)! <= MAX_FACET_VALUES) continue
    others.set(key, { ...row, value: OTHER_VALUES, user_key: null, count: row.count + (others.get(key)?.count ?? 0) })
    folded.add(row)
  }
  // Two statements, since a real value may be `(other)`, and PostgreSQL refuses to change a row twice in one.
  for (const part of [rows.filter((row) => !folded.has(row)), [...others.values()]]) {
    const add = `on conflict (variant_id, facet, value) do update set count = variant_facets.count + excluded.count,
      user_key = case when variant_facets.user_key = excluded.user_key then excluded.user_key end`
    await insertRows(tx, 'variant_facets', part, add)
  }
}

/** The indexes of the rows whose value is new, each with the number of values that its facet already has. */
function findUnlisted(tx: Db, rows: FacetRow[]): Promise<{ place: number; listed: number }[]> {
  const ofFacet = 'from variant_facets where variant_id = wanted.variant_id and facet = wanted.facet'
  return withValues(
    tx,
    rows.map(({ variant_id, facet, value }, place) => [place, variant_id, facet, value]),
    (values) => `
      with wanted (place, variant_id, facet, value) as (${values})
      select place, (select count(*) ${ofFacet}) as listed from wanted
      where (select 1 ${ofFacet} and value = wanted.value) is null order by place`,
  )
}

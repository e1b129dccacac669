import type { TagSplits } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { groupBy } from '../../collections/group-by.ts'
import type { Db } from '../../platform/storage/store.ts'
import { valueColumn } from './count.ts'

const SPLIT_KEYS = 32
const VALUES_PER_SPLIT = 10
const MAX_COLONS_IN_KEY = 8

/** Selects the ids of the variants that have had a report with `key:value`. Either part may have colons of its own. */
export function variantsTagged(db: Db, tag: string) {
  const colons = [...tag.matchAll(/:/g)].slice(0, MAX_COLONS_IN_KEY + 1)
  const readings = colons.map(({ index }) => ({ key: tag.slice(0, index), value: valueColumn(tag.slice(index + 1)) }))
  return db
    .selectFrom('variant_tags')
    .select('variant_id')
    .where((eb) => eb.or(readings.map((reading) => eb.and(reading))))
}

/** The most frequent values of each key. The keys that the most reports have come first. */
export async function splitByTags(scan: Db, issueId: number): Promise<TagSplits> {
  const { rows } = await sql<{ key: string; value: string; count: number }>`
    with counted as (
      select tags.key, value, sum(tags.count) as count from variants cross join variant_tags as tags
      where issue_id = ${issueId} and variant_id = variants.id group by tags.key, value
    ), placed as (
      select *, row_number() over (partition by key order by count desc, value) as place,
        sum(count) over (partition by key) as total
      from counted
    )
    select key, value, count from placed where place <= ${VALUES_PER_SPLIT}
    order by total desc, key, place limit ${SPLIT_KEYS * VALUES_PER_SPLIT}`.execute(scan)
  const byKey = [...groupBy(rows, ({ key }) => key)].slice(0, SPLIT_KEYS)
  return { tags: byKey.map(([key, values]) => ({ key, values: values.map(({ value, count }) => ({ value, count })) })) }
}

// Lists that reports make longer, and that an issue's counts do not depend on.
import { sql } from 'kysely'
import { deleteSome, type Progress } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { CANDIDATES_PER_SCAN, type Candidate } from './candidates.ts'

/** A tag with more is an id of some kind. */
const MANY_VALUES = 100
const TAG_VALUE_BYTES = 100
/** Those that have reported last keep their lists of missing maps. */
const KEPT_RELEASES = 100

/** The variants that have a tag with many values, the stalest first. */
export function longTagLists(db: Db): Promise<Candidate[]> {
  return db
    .selectFrom('variant_tag_keys')
    .innerJoin('variants', 'variants.id', 'variant_tag_keys.variant_id')
    .select(['variants.id', sql<number>`sum(listed) * ${sql.lit(TAG_VALUE_BYTES)}`.as('bytes')])
    .where('listed', '>', MANY_VALUES)
    .groupBy(['variants.id', 'last_seen'])
    .orderBy('last_seen')
    .limit(CANDIDATES_PER_SCAN)
    .execute()
}

export async function deleteLongTagLists(tx: Db, variantIds: number[]): Promise<Progress> {
  const isLong = sql<boolean>`variant_id in (${sql.join(variantIds)}) and listed > ${MANY_VALUES}`
  const list = await tx
    .selectFrom('variant_tag_keys')
    .select(['variant_id', 'key'])
    .where(isLong)
    .limit(1)
    .executeTakeFirst()
  if (!list) return
  const isListed = sql<boolean>`variant_id = ${list.variant_id} and key = ${list.key}`
  if (!(await deleteSome(tx, 'variant_tags', ['variant_id', 'key', 'value'], isListed)))
    await tx.deleteFrom('variant_tag_keys').where(isListed).execute()
  return 'more'
}

/** The releases that list scripts with no map, the stalest first. */
export async function staleMissingMaps(db: Db): Promise<Candidate[]> {
  const { rows } = await sql<Candidate>`
    select id, bytes from (
      select releases.id, sum(length(script)) as bytes, row_number() over (order by max(last_seen) desc) as age
      from missing_maps as missing join releases
        on releases.project = missing.project and releases.environment = missing.environment and name = release
      group by releases.id
    ) as lists where age > ${KEPT_RELEASES} order by age desc limit ${CANDIDATES_PER_SCAN}`.execute(db)
  return rows
}

export function deleteMissingMaps(tx: Db, releaseIds: number[]): Promise<Progress> {
  const isListed = sql`(project, environment, release) in (
    select project, environment, name from releases where id in (${sql.join(releaseIds)}))`
  return deleteSome(tx, 'missing_maps', ['project', 'environment', 'release', 'script'], isListed)
}

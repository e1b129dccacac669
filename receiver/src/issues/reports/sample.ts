import { sql } from 'kysely'
import type { Db } from '../../platform/storage/store.ts'

export const NEWEST_PER_ISSUE = 100
/** Each further variant of a release pins a report, which counts against `NEWEST_PER_ISSUE`. This many always stay. */
const FEWEST_NEWEST = 25

/** Selects the reports that newer ones have pushed out of an issue's sample. It reads all of the issue's variants. */
export function pushedOutReports(db: Db, issueId: number) {
  const variants = db.selectFrom('variants').where('issue_id', '=', issueId)
  const room = sql<number>`${sql.lit(NEWEST_PER_ISSUE)} - count(*) + count(distinct coalesce(release, ''))`
  const unpinned = db
    .selectFrom('reports')
    .select(['id', sql<number>`row_number() over (order by id desc)`.as('age')])
    .where('variant_id', 'in', variants.select('id'))
    .where('pinned', '=', 0)
  return db
    .selectFrom(unpinned.as('unpinned'))
    .select('id')
    .where('age', '>', FEWEST_NEWEST)
    .where('age', '>', variants.select(room.as('room')))
}

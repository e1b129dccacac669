import { sql, type Expression, type SqlBool } from 'kysely'
import type { Db, Store } from '../../platform/storage/store.ts'

/** An issue gains a variant with each release, for as long as it lasts. A write may go through this many at once. */
export const MANY_VARIANTS = 200

/** As the index has it. */
export const RELEASE_NAME = sql<string>`coalesce(release, '')`

export function variantsOf(db: Db, issueId: number) {
  return db.selectFrom('variants').select('id').where('issue_id', '=', issueId)
}

/** With a limit and no order, PostgreSQL may search the whole table for a large issue's first rows. */
export function oldestVariants(db: Db, issueId: number, count: number) {
  return variantsOf(db, issueId).orderBy('first_seen').limit(count)
}

export async function hasManyVariants(db: Db, issueId: number): Promise<boolean> {
  return (await oldestVariants(db, issueId, 1).offset(MANY_VARIANTS).executeTakeFirst()) !== undefined
}

/** What to read all of an issue's variants with. A scan may have to start a thread, which few issues are worth. */
export async function readerOf({ db, scan }: Store, issueId: number): Promise<Db> {
  return (await hasManyVariants(db, issueId)) ? scan : db
}

/** Gives some of an issue's variants to another, with their counts of reports. Users and times are the caller's. */
export async function moveVariants(
  tx: Db,
  { from, into }: Record<'from' | 'into', number>,
  which: Expression<SqlBool> = sql`true`,
): Promise<void> {
  const moved = await tx
    .updateTable('variants')
    .set({ issue_id: into })
    .where('issue_id', '=', from)
    .where(which)
    .returning(['count', sql<number>`(select count(*) from reports where variant_id = variants.id)`.as('stored')])
    .execute()
  const total = (field: 'count' | 'stored'): number => moved.reduce((sum, row) => sum + row[field], 0)
  const add = (id: number, sign: 1 | -1) =>
    tx
      .updateTable('issues')
      .set((eb) => ({
        count: eb('count', '+', sign * total('count')),
        stored_reports: eb('stored_reports', '+', sign * total('stored')),
      }))
      .where('id', '=', id)
      .execute()
  await add(from, -1)
  await add(into, 1)
}

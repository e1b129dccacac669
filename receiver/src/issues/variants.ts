import { sql, type Expression, type SqlBool } from 'kysely'
import { sum } from '../collections/sum.ts'
import type { Db, Store } from '../platform/storage/store.ts'

/** The most variants that one transaction should go through. An old issue has more, since each release adds one. */
export const MANY_VARIANTS = 200

/** Spelt exactly as in the index on `variants`, so that queries can use that index. */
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

/** The connection for reading all of an issue's variants. `scan` may start a thread, so only large issues use it. */
export async function readerOf({ db, scan }: Store, issueId: number): Promise<Db> {
  return (await hasManyVariants(db, issueId)) ? scan : db
}

/**
 * Moves variants to another issue, and adjusts both issues' counts of reports and visits. The caller must update users and times.
 */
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
    .returning([
      'count',
      'anonymous_visits',
      sql<number>`(select count(*) from reports where variant_id = variants.id)`.as('stored'),
    ])
    .execute()
  const total = (field: keyof (typeof moved)[number]): number => sum(moved, (row) => row[field])
  const add = (id: number, sign: 1 | -1) =>
    tx
      .updateTable('issues')
      .set((eb) => ({
        count: eb('count', '+', sign * total('count')),
        anonymous_visits: eb('anonymous_visits', '+', sign * total('anonymous_visits')),
        stored_reports: eb('stored_reports', '+', sign * total('stored')),
      }))
      .where('id', '=', id)
      .execute()
  await add(from, -1)
  await add(into, 1)
}

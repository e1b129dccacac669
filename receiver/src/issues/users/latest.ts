import { sql, type Insertable, type Selectable } from 'kysely'
import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { UserTables } from '../../platform/storage/tables/users.ts'

export type LatestReport = Insertable<UserTables['latest_reports']>

/** The two tables that hold whole reports. */
export const REPORT_TABLES = ['reports', 'latest_reports'] as const
export type ReportTable = (typeof REPORT_TABLES)[number]

/** Selects from either, as `kept`, with each report's variant. */
export function reportsIn(db: Db, table: ReportTable) {
  const kept = sql<Selectable<UserTables['latest_reports']>>`${sql.table(table)}`.as('kept')
  return db.selectFrom(kept).innerJoin('variants', 'variants.id', 'kept.variant_id')
}

/** A report that has waited offline does not replace a later one. */
const REPLACE_IF_LATER = `on conflict (user_key, variant_id) do update
  set uuid = excluded.uuid, received_at = excluded.received_at, occurred_at = excluded.occurred_at, body = excluded.body
  where (excluded.occurred_at, excluded.received_at) >= (latest_reports.occurred_at, latest_reports.received_at)`

/** Keeps each user's latest of some reports that are in no sample. */
export async function keepLatest(tx: Db, reports: LatestReport[]): Promise<void> {
  const inOrder = reports.toSorted((one, other) => one.occurred_at - other.occurred_at)
  const latest = new Map(inOrder.map((row) => [`${row.variant_id} ${row.user_key}`, row]))
  await insertRows(tx, 'latest_reports', [...latest.values()], REPLACE_IF_LATER)
}

/** Keeps each user's latest of some reports that are about to leave their sample. */
export async function keepLatestOfSample(tx: Db, ids: number[]): Promise<void> {
  const columns = sql`project, user_key, variant_id, uuid, received_at, occurred_at, body`
  await sql`
    insert into latest_reports (${columns}) select ${columns} from reports where id in (
      select id from (
        select id, row_number() over (partition by variant_id, user_key order by occurred_at desc, id desc) as age
        from reports where id in (${sql.join(ids)}) and user_key is not null
      ) as leaving where age = 1)
    ${sql.raw(REPLACE_IF_LATER)}`.execute(tx)
}

export async function deleteLatest(tx: Db, ids: number[]): Promise<void> {
  await tx.deleteFrom('latest_reports').where('id', 'in', ids).execute()
}

import { sql } from 'kysely'
import { sum } from '../../collections/sum.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import type { Gauge } from './usage.ts'

/** An estimate is reused for this many times as long as it took, which bounds the load on the server. */
const ESTIMATE_LIFETIME = 10
const SAMPLED_PAGES = 1000
/** A row's header and pointer, and a typical entry in an index with its share of a page that is not full. */
const ROW_BYTES = 32
const INDEX_ENTRY_BYTES = 50
/** Dead rows wait for a vacuum, and one table's free space is of no use to another. */
const SLACK = 4 / 3

interface Table {
  name: string
  bytes: number
  pages: number
  indexes: number
}

/** PostgreSQL's files don't shrink when rows go, so the live rows are estimated from a sample of each table. */
export function createPostgresGauge({ db, scan }: Store): Gauge {
  let estimate = { live: 0, taken: 0, goodUntil: 0 }

  return {
    reserved: 0,
    async measure(exactFrom, isFresh) {
      const tables = await listTables(db)
      const taken = sum(tables, ({ bytes }) => bytes)
      if (taken < exactFrom) return { used: taken, taken }
      if (isFresh || performance.now() > estimate.goodUntil) {
        const start = performance.now()
        let live = 0
        for (const table of tables) live += await estimateLiveBytes(scan, table)
        estimate = { live, taken, goodUntil: start + (performance.now() - start) * ESTIMATE_LIFETIME }
      }
      const live = estimate.live + Math.max(0, taken - estimate.taken)
      return { used: Math.min(taken, Math.round(live * SLACK)), taken }
    },
    async reclaim() {
      for (const { name } of await listTables(db)) await sql`vacuum (skip_locked) ${sql.id(name)}`.execute(scan)
    },
  }
}

async function listTables(db: Db): Promise<Table[]> {
  const { rows } = await sql<Table>`
    select relname as name, pg_total_relation_size(oid) as bytes,
      pg_relation_size(oid) / current_setting('block_size')::int as pages,
      (select count(*) from pg_index where indrelid = pg_class.oid and indpred is null) as indexes
    from pg_class
    where relkind = 'r' and relnamespace = (select relnamespace from pg_class where oid = 'migrations'::regclass)`.execute(
    db,
  )
  return rows
}

async function estimateLiveBytes(db: Db, { name, pages, indexes }: Table): Promise<number> {
  if (pages === 0) return 0
  const { rows: columns } = await sql<{ attname: string }>`
    select attname from pg_attribute where attrelid = ${name}::regclass and attnum > 0 and not attisdropped`.execute(db)
  // For a long value this is its stored size, which is known without reading it.
  const sizes = columns.map(({ attname }) => sql`coalesce(pg_column_size(${sql.id(attname)}), 0)`)
  const share = Math.min(1, SAMPLED_PAGES / pages)
  const { rows } = await sql<{ bytes: number }>`
    select coalesce(sum(${sql.lit(ROW_BYTES + indexes * INDEX_ENTRY_BYTES)} + ${sql.join(sizes, sql` + `)}), 0) as bytes
    from ${sql.id(name)} tablesample system (${sql.lit(share * 100)})`.execute(db)
  return rows[0]!.bytes / share
}

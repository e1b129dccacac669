import { CompiledQuery, sql, type Insertable, type Updateable } from 'kysely'
import { chunks } from './chunks.ts'
import type { Db } from './store.ts'
import type { Tables } from './tables/index.ts'

const LARGEST_SQLITE_CHUNK = 64

// Kysely builds a syntax tree for each value, which in a storm takes as long as the database's own work.
// These write the list of values as text instead. Values are still parameters; the SQL around them must be constant.

/** Inserts rows that all have the same keys in the same order. `tail` may hold `on conflict` and `returning`. */
export function insertRows<Table extends keyof Tables, Returned = never>(
  tx: Db,
  table: Table,
  rows: Insertable<Tables[Table]>[],
  tail = '',
): Promise<Returned[]> {
  const columns = Object.keys(rows[0] ?? {}).join(', ')
  return withValues(tx, rows.map(Object.values), (values) => `insert into ${table} (${columns}) ${values} ${tail}`)
}

/** Updates rows by their ids. All must have the same keys in the same order. Only a text column can be set to `null`. */
export async function updateRows<Table extends keyof Tables>(
  tx: Db,
  table: Table,
  rows: (Updateable<Tables[Table]> & { id: number })[],
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {})
  const changes = columns.filter((column) => column !== 'id').map((column) => `${column} = given.${column}`)
  await withValues(
    tx,
    rows.map(Object.values),
    (values) => `
      with given (${columns.join(', ')}) as (${values})
      update ${table} set ${changes.join(', ')} from given where ${table}.id = given.id`,
  )
}

/** Runs the SQL that `toSql` builds around a `values` clause, once for each chunk of rows. */
export async function withValues<Returned>(
  tx: Db,
  rows: unknown[][],
  toSql: (values: string) => string,
): Promise<Returned[]> {
  const returned: Returned[] = []
  if (rows.length === 0) return returned
  const isPostgres = sql`${0}`.compile(tx).sql === '$1'
  for (const chunk of isPostgres ? chunks(rows) : sqliteChunks(rows)) {
    const placeholders = isPostgres ? postgresPlaceholders(chunk) : sqlitePlaceholders(chunk)
    const parameters = ([] as unknown[]).concat(...chunk)
    const result = await tx.executeQuery<Returned>(CompiledQuery.raw(toSql(`values ${placeholders}`), parameters))
    for (const row of result.rows) returned.push(row)
  }
  return returned
}

/** PostgreSQL takes a parameter for text unless it is cast. */
function postgresPlaceholders(rows: unknown[][]): string {
  let number = 0
  const cast = (value: unknown): string =>
    typeof value !== 'number' ? '' : Number.isSafeInteger(value) ? '::bigint' : '::float8'
  const placeholder = (value: unknown): string => `$${++number}${cast(value)}`
  return rows.map((row) => `(${row.map(placeholder).join()})`).join()
}

function sqlitePlaceholders(rows: unknown[][]): string {
  const row = `(${rows[0]!.map(() => '?').join()})`
  return rows.map(() => row).join()
}

/** SQLite prepares another statement for each number of rows. With sizes in powers of two, they all stay in the cache. */
function sqliteChunks<T>(rows: T[]): T[][] {
  const parts: T[][] = []
  for (let start = 0, size = LARGEST_SQLITE_CHUNK; start < rows.length; start += size) {
    while (size > rows.length - start) size /= 2
    parts.push(rows.slice(start, start + size))
  }
  return parts
}

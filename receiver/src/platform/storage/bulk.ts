import { CompiledQuery, sql, type Insertable, type Updateable } from 'kysely'
import { chunks, weighedChunks } from './chunks.ts'
import { markForWrite } from './send-ahead.ts'
import type { Db } from './store.ts'
import type { Tables } from './tables/index.ts'

const LARGEST_SQLITE_CHUNK = 64
const POSTGRES_TEXT_PER_STATEMENT = 60_000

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
  const mark = tail.includes('returning') ? '' : markForWrite(tx)
  return withValues(
    tx,
    rows.map(Object.values),
    (values) => `${mark}insert into ${table} (${columns}) ${values} ${tail}`,
  )
}

/** Sets columns of rows by their ids. All have the same keys in the same order, and a `null` is taken for text. */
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
    (values) => `${markForWrite(tx)}
      with given (${columns.join(', ')}) as (${values})
      update ${table} set ${changes.join(', ')} from given where ${table}.id = given.id`,
  )
}

/** Runs the SQL that `around` makes of a `values` clause, once for each chunk of rows. */
export async function withValues<Returned>(
  tx: Db,
  rows: unknown[][],
  around: (values: string) => string,
): Promise<Returned[]> {
  const returned: Returned[] = []
  if (rows.length === 0) return returned
  const isPostgres = sql`${0}`.compile(tx).sql === '$1'
  for (const part of isPostgres ? chunks(rows).flatMap(inShortParts) : inFewSizes(rows)) {
    const parameters: unknown[] = []
    for (const row of part) parameters.push(...row)
    const marks = isPostgres ? numberedMarks(part) : `,(${',?'.repeat(part[0]!.length).slice(1)})`.repeat(part.length)
    const result = await tx.executeQuery<Returned>(CompiledQuery.raw(around(`values ${marks.slice(1)}`), parameters))
    for (const row of result.rows) returned.push(row)
  }
  return returned
}

/** PostgreSQL takes a parameter for text unless it is told otherwise. */
function numberedMarks(rows: unknown[][]): string {
  let number = 0
  const cast = (value: unknown): string =>
    typeof value !== 'number' ? '' : Number.isSafeInteger(value) ? '::bigint' : '::float8'
  const mark = (value: unknown): string => `$${++number}${cast(value)}`
  return rows.map((row) => `,(${row.map(mark).join()})`).join('')
}

/** PostgreSQL takes fresh memory from the system for each long statement, which makes a row cost three times as much. */
function inShortParts(rows: unknown[][]): unknown[][][] {
  const lengthOf = (row: unknown[]): number =>
    row.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 0), 0)
  return weighedChunks(rows, POSTGRES_TEXT_PER_STATEMENT, lengthOf)
}

/** Each number of rows is another statement for SQLite to prepare and keep, so chunks come in powers of two. */
function inFewSizes<T>(rows: T[]): T[][] {
  const parts: T[][] = []
  for (let start = 0, size = LARGEST_SQLITE_CHUNK; start < rows.length; start += size) {
    while (size > rows.length - start) size /= 2
    parts.push(rows.slice(start, start + size))
  }
  return parts
}

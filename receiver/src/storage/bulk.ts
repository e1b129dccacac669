import { CompiledQuery, sql, type Insertable } from 'kysely'
import { chunks } from './chunks.ts'
import type { Db } from './store.ts'
import type { Tables } from './tables.ts'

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

/** Runs the SQL that `around` makes of a `values` clause, once for each chunk of rows. */
export async function withValues<Returned>(
  tx: Db,
  rows: unknown[][],
  around: (values: string) => string,
): Promise<Returned[]> {
  const returned: Returned[] = []
  for (const part of chunks(rows)) {
    const isNumbered = sql`${0}`.compile(tx).sql === '$1'
    const parameters: unknown[] = []
    let values = ''
    for (const row of part) {
      let marks = ''
      for (const value of row) {
        parameters.push(value)
        marks += isNumbered ? `,$${parameters.length}` : ',?'
      }
      values += `,(${marks.slice(1)})`
    }
    const result = await tx.executeQuery<Returned>(CompiledQuery.raw(around(`values ${values.slice(1)}`), parameters))
    for (const row of result.rows) returned.push(row)
  }
  return returned
}

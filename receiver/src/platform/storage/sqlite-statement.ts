import type Database from 'better-sqlite3'
import type { SqliteStatement } from 'kysely'

type Row = Record<string, unknown>

/** Prepares a statement whose rows are given their names here. The driver takes twice as long over that. */
export function prepareStatement(connection: Database.Database, text: string): SqliteStatement {
  const statement = connection.prepare<unknown[], unknown[]>(text)
  if (!statement.reader) return statement
  statement.raw()
  let names: string[] = []
  let blank: Row = {}

  function toRow(values: unknown[]): Row {
    // A migration can add to the columns that `*` stands for.
    if (values.length !== names.length) {
      names = statement.columns().map(({ name }) => name)
      blank = Object.fromEntries(names.map((name) => [name, null]))
    }
    // Adding as many keys one by one would make V8 keep the row as a hash table.
    const row = { ...blank }
    for (let index = 0; index < names.length; index++) row[names[index]!] = values[index]
    return row
  }

  return {
    reader: true,
    run: (parameters) => statement.run(parameters),
    all: (parameters) => statement.all(parameters).map(toRow),
    *iterate(parameters) {
      for (const values of statement.iterate(parameters)) yield toRow(values)
    },
  }
}

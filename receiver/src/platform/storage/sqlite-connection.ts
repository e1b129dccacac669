// Each scan thread loads this file, so it imports only types from Kysely, whose code would take 15 MB there.
import { resolve } from 'node:path'
import { DatabaseSync, type DatabaseSyncInstance, type DatabaseSyncOptions } from '@photostructure/sqlite'
import type { SqliteStatement } from 'kysely'
import { LOCK_TIMEOUT } from './outage.ts'

export type Connection = DatabaseSyncInstance
export type Row = Record<string, unknown>

/**
 * Opens a SQLite file. After `close()`, the driver keeps the file open until the connection's prepared statements have
 * been garbage-collected. Use `readBriefly` where the file must be free at once.
 */
export function connect(file: string, options: DatabaseSyncOptions = {}): Connection {
  // Without `readBigInts`, one integer beyond 2^53 would make its whole query fail.
  return new DatabaseSync(file, { timeout: LOCK_TIMEOUT, readBigInts: true, ...options })
}

/** Lets `read` query a file as the schema `data`. Detaching a file closes it at once, whatever was prepared. */
export function readBriefly<T>(file: string, read: (connection: Connection) => T): T {
  const connection = connect(':memory:', { readOnly: true })
  prepare(connection, 'attach ? as data').run([resolve(file)])
  try {
    return read(connection)
  } finally {
    connection.exec('detach data')
    connection.close()
  }
}

/** Prepares a statement that takes and gives the same kinds of values as PostgreSQL's driver does. */
export function prepare(connection: Connection, text: string): SqliteStatement {
  const statement = connection.prepare(text)
  // The driver takes three times as long to make an object of a row, which costs intake about 5% of its rate.
  statement.setReturnArrays(true)
  let names: string[] = []
  let blank: Row = {}

  function toRow(values: unknown[]): Row {
    // A migration can change the columns that `*` stands for.
    if (values.length !== names.length) {
      names = statement.columns().map(({ name }) => name)
      blank = Object.fromEntries(names.map((name) => [name, null]))
    }
    const row = { ...blank }
    for (let index = 0; index < names.length; index++) row[names[index]!] = fromColumn(values[index])
    return row
  }

  return {
    reader: statement.columns().length > 0,
    run: (parameters) => statement.run(...parameters.map(toParameter)),
    all: (parameters) => statement.all(...parameters.map(toParameter)).map(toRow),
    *iterate(parameters) {
      for (const row of statement.iterate(...parameters.map(toParameter))) yield toRow(row)
    },
  }
}

export function queryRows<Result = Row>(
  connection: Connection,
  text: string,
  values: readonly unknown[] = [],
): Result[] {
  return prepare(connection, text).all(values) as Result[]
}

/** The driver refuses `undefined`, and cuts text off at a NUL, which would make it equal to its own beginning. */
function toParameter(value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : (value ?? null)
}

function fromColumn(value: unknown): unknown {
  if (typeof value === 'bigint') return Number(value)
  return value instanceof Uint8Array ? Buffer.from(value.buffer) : value
}

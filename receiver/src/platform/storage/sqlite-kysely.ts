import { Kysely, SqliteDialect, type SqliteStatement } from 'kysely'
import { LRUCache } from 'lru-cache'
import { prepare, type Connection } from './sqlite-connection.ts'
import type { Db } from './store.ts'

const MAX_CACHED_SQL_LENGTH = 200_000

/** Kysely prepares a statement for each query, which takes longer than running most of them, so they are cached. */
export function withKysely(connection: Connection): Db {
  const statements = new LRUCache<string, SqliteStatement>({
    maxSize: MAX_CACHED_SQL_LENGTH,
    sizeCalculation: (_statement, text) => text.length,
    memoMethod: (text) => prepare(connection, text),
  })
  const database = { prepare: (text: string) => statements.memo(text), close: () => connection.close() }
  return new Kysely({ dialect: new SqliteDialect({ database }) })
}

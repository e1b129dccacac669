import type { Kysely } from 'kysely'
import type { Tables } from './tables/index.ts'

export type Db = Kysely<Tables>
export type Dialect = 'sqlite' | 'postgres'

/** Says what a commit changed. It can be lost with a connection, so use it only to start work sooner. */
export type Signal =
  /** These issues changed, or were merged away. Deleted ones come with their `project`, since their rows are gone. */
  | { type: 'issues'; ids: number[]; project?: string }
  | { type: 'maps'; project: string }
  | { type: 'visits' | 'timings'; project: string }
  | { type: 'alerts' }
  /** A member's or a token's permissions changed. */
  | { type: 'access' }

/** Sends a signal to every receiver on this database, if and when the transaction commits. */
export type Announce = (signal: Signal) => void

export interface Store {
  dialect: Dialect
  /** For reading only. It sees what has been committed. */
  db: Db
  /** The same, for a read whose time grows with the data. It starts later, but keeps nothing else waiting. */
  scan: Db
  /** The same, for a scan that no one waits for. These run one at a time. */
  jobScan: Db
  /**
   * Runs `work` in a transaction, and settles once that is durable. One write runs at a time, across all receivers on
   * the database. So what `work` reads stays true until it ends, and it must await nothing but `tx`. If the write lock
   * is not free within seconds, it fails with an outage, and `work` is never run.
   */
  write<T>(work: (tx: Db, announce: Announce) => Promise<T>): Promise<T>
  /** The same, with no time limit on its statements. It is for migrations and for copying all the data. */
  writeLong: Store['write']
  /**
   * For one large statement that depends on nothing that others write. PostgreSQL runs it beside them, so that it keeps
   * none waiting. SQLite queues it like any write.
   */
  writeAside(statement: (db: Db) => { execute(): Promise<unknown> }): Promise<unknown>
  /** Queues like a write but opens no transaction, for statements that SQLite refuses inside one. */
  betweenWrites<T>(work: (db: Db) => Promise<T>): Promise<T>
  /** The health check: makes a small commit, and fails if a report could not be stored now. */
  probe(): Promise<void>
  /** Returns its undo. */
  subscribe(listener: (signal: Signal) => void): () => void
  close(): Promise<void>
}

/** What differs between the databases. */
export interface Driver {
  dialect: Dialect
  db: Db
  scans: Pick<Store, 'scan' | 'jobScan'>
  /** The connection that writes. */
  writer: Db
  /** Holds the database's write lock while `work` runs. `signals` is complete once `work` has ended. */
  transact<T>(work: (tx: Db) => Promise<T>, signals: Signal[], isLong: boolean): Promise<T>
  /** Makes `tx` fail on faults that would stop a report but not one small row, such as a nearly full disk. */
  probe(tx: Db): Promise<void>
  /** The part of an upgrade that can't run in a transaction. */
  afterMigrations?(): void
  close(): Promise<void>
}

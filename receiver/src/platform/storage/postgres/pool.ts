import type { PostgresPool, PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { codeOf, isOutage, LOCK_TIMEOUT, Outage } from '../outage.ts'
import { Client } from './client.ts'
import { queryWithin, QUERY_TIMEOUT } from './timeout.ts'

/** Transactions run one at a time, on a connection of their own so that they never wait behind reads. */
const CONNECTIONS = { reading: 7, writing: 1 }
// A scan may use neither parallel workers nor the JIT compiler, which would take the cores that writes need.
const SESSION_SETTINGS = `set lock_timeout = ${LOCK_TIMEOUT}; set max_parallel_workers_per_gather = 0; set jit = off`

export interface Pool {
  /** The pool as Kysely takes it, with a time limit for each query. A limit of 0 is none. */
  withTimeout(timeout: number): PostgresPool
  end(): Promise<void>
}

/** Pools that give up all their connections after an outage: they may be dead, or lead to what is now a standby. */
export function createPools(
  settings: pg.ClientConfig,
  onLost: (error: Error) => void,
): Record<keyof typeof CONNECTIONS, Pool> {
  let openedSinceOutage = new WeakSet<pg.ClientBase>()

  function open(max: number): Pool {
    const pool = new pg.Pool({
      ...settings,
      Client,
      max,
      // A server that is at its limit of connections would give no new one.
      min: 1,
      async onConnect(client) {
        openedSinceOutage.add(client.on('error', onLost))
        await queryWithin(QUERY_TIMEOUT, client, SESSION_SETTINGS)
      },
    })
    // The pool repeats the errors of idle clients, and each client's own listener has logged those.
    pool.on('error', () => undefined)
    const end = (): Promise<void> => pool.end()
    return { withTimeout: (timeout) => ({ connect: () => connect(pool, timeout), end }), end }
  }

  async function connect(pool: pg.Pool, timeout: number): Promise<PostgresPoolClient> {
    const client = await pool.connect().catch((cause: Error) => {
      throw new Outage(`Can't connect to PostgreSQL: ${cause.message || codeOf(cause)}`, { cause })
    })
    if (!openedSinceOutage.has(client)) {
      client.release(true)
      return connect(pool, timeout)
    }

    let outage: unknown

    async function query(text: string, values: unknown[]): Promise<pg.QueryResult> {
      // After an outage, a failing `rollback` would hide the cause. Closing the connection rolls back anyway.
      if (outage) throw outage
      try {
        return await queryWithin(timeout, client, text, values)
      } catch (error) {
        if (isOutage(error)) {
          outage = error
          openedSinceOutage = new WeakSet()
        }
        throw error
      }
    }
    return { query, release: () => client.release(!openedSinceOutage.has(client)) } as unknown as PostgresPoolClient
  }

  return { reading: open(CONNECTIONS.reading), writing: open(CONNECTIONS.writing) }
}

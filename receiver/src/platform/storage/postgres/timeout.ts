import type pg from 'pg'
import { MINUTE, SECOND } from '../../../time/units.ts'
import { Outage } from '../outage.ts'

/** A connection that gives no answer for this long counts as dead. */
export const QUERY_TIMEOUT = 10 * SECOND
/** For scans and uploads, whose time grows with the data. */
export const SLOW_QUERY_TIMEOUT = MINUTE

/** The client enforces the limit, since a server that is paused or cut off could not. */
export async function queryWithin(
  timeout: number,
  client: pg.ClientBase,
  text: string,
  values: unknown[] = [],
): Promise<pg.QueryResult> {
  const query = { text, values, query_timeout: timeout }
  try {
    return await client.query(query)
  } catch (cause) {
    if ((cause as Error).message !== 'Query read timeout') throw cause
    throw new Outage(`PostgreSQL has stopped answering: a query took over ${timeout / SECOND} s`, { cause })
  }
}

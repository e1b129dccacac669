import { setTimeout as pause } from 'node:timers/promises'
import { sql, type Expression } from 'kysely'
import { chunks } from './chunks.ts'
import type { Announce, Db, Store } from './store.ts'
import type { Tables } from './tables/index.ts'

// Work that grows with the data is found by scans, which block no one, and done in short transactions.
// `inSteps` runs those transactions, and the other loops here are built on it.

const ROWS_PER_SCAN = 10_000
const ROWS_PER_DELETE = 500
const KEYS_PER_DELETE = 50
/** A transaction takes on no further work after this long. */
const BATCH_MS = 40
/** Requests are served in this pause between two transactions. Each needs several turns of the event loop. */
const PAUSE_MS = 20

export interface Stepping {
  store: Store
  /** Ends the work between two transactions. */
  stopping?: AbortSignal
}

/** `more` asks to be called again for the same item. Others may write in between. */
export type Progress = 'more' | void
export type Piece<Item> = (tx: Db, item: Item, announce: Announce) => Promise<Progress>

/** Does a short piece of work for each item, in as many short transactions as that takes. */
export async function inSteps<Item>({ store, stopping }: Stepping, items: Item[], piece: Piece<Item>): Promise<void> {
  let next = 0
  while (next < items.length && !stopping?.aborted) {
    await store.write(async (tx, announce) => {
      const deadline = performance.now() + BATCH_MS
      do {
        const progress = await piece(tx, items[next]!, announce)
        if (progress !== 'more') next++
      } while (next < items.length && performance.now() < deadline)
    })
    if (next < items.length) await pause(PAUSE_MS)
  }
}

/** Repeats one piece of work for as long as it asks for more. */
export function untilDone(stepping: Stepping, piece: (tx: Db, announce: Announce) => Promise<Progress>): Promise<void> {
  return inSteps(stepping, [null], (tx, _item, announce) => piece(tx, announce))
}

/** Hands what a scan finds to `piece`, `size` rows at a time. The scan must no longer find what `piece` has dealt with. */
export async function sweep<Row>(
  stepping: Stepping,
  scan: { limit(rows: number): { execute(): Promise<Row[]> } },
  size: number,
  piece: Piece<Row[]>,
): Promise<void> {
  while (!stepping.stopping?.aborted) {
    const rows = await scan.limit(ROWS_PER_SCAN).execute()
    await inSteps(stepping, chunks(rows, size), piece)
    if (rows.length < ROWS_PER_SCAN) return
  }
}

/**
 * Deletes the rows that meet a condition for which there is no index, in one pass along the primary key. `scanOnly`
 * is a further condition, which is too slow to check again inside the transaction.
 */
export async function sweepRows<Table extends keyof Tables>(
  stepping: Stepping,
  table: Table,
  key: (keyof Tables[Table] & string)[],
  condition: Expression<unknown>,
  scanOnly: Expression<unknown> = sql`true`,
): Promise<void> {
  const [from, columns] = [sql.table(table), sql.join(key.map((column) => sql.ref(column)))]
  let isPastLastScan: Expression<unknown> = sql`true`
  while (!stepping.stopping?.aborted) {
    const { rows } = await sql<object>`
      select ${columns} from ${from} where ${isPastLastScan} and ${condition} and ${scanOnly}
      order by ${columns} limit ${ROWS_PER_SCAN}`.execute(stepping.store.jobScan)
    await inSteps(stepping, chunks(rows, KEYS_PER_DELETE), async (tx, some) => {
      const matches = some.map((row) => sql`(${columns}) = (${sql.join(Object.values(row))})`)
      await sql`delete from ${from} where (${sql.join(matches, sql` or `)}) and ${condition}`.execute(tx)
    })
    if (rows.length < ROWS_PER_SCAN) return
    isPastLastScan = sql`(${columns}) > (${sql.join(Object.values(rows.at(-1)!))})`
  }
}

/** A piece of work that deletes some of the rows that an index finds. `key` names the columns of the table's primary key. */
export async function deleteSome<Table extends keyof Tables>(
  tx: Db,
  table: Table,
  key: (keyof Tables[Table] & string)[],
  condition: Expression<unknown>,
): Promise<Progress> {
  const [from, columns] = [sql.table(table), sql.join(key.map((column) => sql.ref(column)))]
  const { numAffectedRows } = await sql`
    delete from ${from} where (${columns}) in (select ${columns} from ${from} where ${condition} limit ${ROWS_PER_DELETE})
  `.execute(tx)
  if (Number(numAffectedRows) >= ROWS_PER_DELETE) return 'more'
}

export function idsOf(rows: { id: number }[]): number[] {
  return rows.map(({ id }) => id)
}

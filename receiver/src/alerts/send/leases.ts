import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import { projectsUnderRepair } from '../../intake/late-maps/find-repairable.ts'
import type { Context } from '../../platform/context.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { AlertRow } from '../../platform/storage/tables/alerts.ts'
import { MINUTE, SECOND } from '../../time/units.ts'
import { FAULT_ALERT_TYPES } from '../queue/told.ts'
import type { DeliveryResult } from './deliver.ts'

/** The alerts of a killed receiver wait this long, and then `GRACE`, for another to take them over. */
const LEASE = 4 * SECOND
/** A database outage expires every lease. The holders get this long afterwards to record what they have sent. */
const GRACE = 4 * SECOND
/** Prefixed to the `sender` of an expired lease during `GRACE`. */
const LAPSED = 'lapsed '
export const RENEWAL_INTERVAL = SECOND

/** How long a fault alert waits, at most, for late maps to show whether it is a duplicate. */
const LONGEST_WAIT_FOR_MAPS = 5 * MINUTE

const MAX_IN_FLIGHT = 30
/** Alerts in flight queue at each channel, so this bounds how long one project can delay another's alerts. */
const MAX_IN_FLIGHT_PER_PROJECT = 10

type Claimed = Pick<AlertRow, 'id' | 'project'>

// Receivers' clocks may differ by more than a lease lasts.
const DATABASE_TIME = {
  sqlite: sql<number>`cast(unixepoch('subsec') * 1000 as integer)`,
  postgres: sql<number>`cast(extract(epoch from clock_timestamp()) * 1000 as bigint)`,
}

/** Gives each due alert to one of the receivers that share a database. */
export function createLeases({ store, projects, now }: Context) {
  const sender = randomUUID()
  const ourNames = [sender, LAPSED + sender]
  const time = DATABASE_TIME[store.dialect]
  const timeIn = (delay: number) => sql<number>`${time} + ${sql.lit(delay)}`
  const lease = { sender, leased_until: timeIn(LEASE) }
  const ours = (tx: Db) => tx.updateTable('alerts').where('sender', 'in', ourNames)
  const isFree = (row: AlertRow): boolean => !row.sender || row.sender === sender || row.sender.startsWith(LAPSED)

  function due(db: Db, busy: Claimed[]) {
    return db
      .selectFrom('alerts')
      .where('state', '=', 'waiting')
      .where('due_at', '<=', now())
      .where('leased_until', '<', time)
      .$if(busy.length > 0, (query) => query.where('id', 'not in', idsOf(busy)))
      .orderBy('due_at')
      .orderBy('id')
  }

  /** Projects take turns: the one with the fewest alerts in flight goes next. */
  async function pickDue(busy: Claimed[]): Promise<number[]> {
    const oldest = await due(store.db, busy).select('project').limit(1).executeTakeFirst()
    if (!oldest) return []
    const underRepair = await projectsUnderRepair(store.db)
    const candidates: { id: number; due_at: number; position: number }[] = []
    // The oldest alert may belong to a project that has left the config. `null` is for alerts with no project, such as
    // digests.
    for (const project of new Set([oldest.project, ...(await projects.names()), null])) {
      const inFlight = busy.filter((alert) => alert.project === project).length
      const rows = await due(store.db, busy)
        .select(['id', 'due_at'])
        .where('project', project === null ? 'is' : '=', project)
        .where((eb) => {
          const awaitsMaps =
            project && underRepair.includes(project)
              ? eb('type', 'in', FAULT_ALERT_TYPES)
              : eb('waits_for', 'is not', null)
          return eb.not(awaitsMaps).or('created_at', '<=', now() - LONGEST_WAIT_FOR_MAPS)
        })
        .limit(MAX_IN_FLIGHT_PER_PROJECT - inFlight)
        .execute()
      candidates.push(...rows.map((row, index) => ({ ...row, position: inFlight + index })))
    }
    candidates.sort((one, other) => one.position - other.position || one.due_at - other.due_at || one.id - other.id)
    return idsOf(candidates.slice(0, MAX_IN_FLIGHT - busy.length))
  }

  return {
    /** Takes as many due alerts as may be in flight beside the `busy` ones, in the order to send them. */
    async claim(busy: Claimed[]): Promise<AlertRow[]> {
      const ids = busy.length < MAX_IN_FLIGHT ? await pickDue(busy) : []
      if (ids.length === 0) return []
      return store.write(async (tx) => {
        // Read by their ids alone, since a planner might otherwise walk the whole queue.
        const found = await tx.selectFrom('alerts').selectAll().select(time.as('time')).where('id', 'in', ids).execute()
        const stillDue = found.filter(
          (row) => row.state === 'waiting' && row.due_at <= now() && row.leased_until < row.time,
        )
        const [free, lapsed] = [stillDue.filter(isFree), stillDue.filter((row) => !isFree(row))]
        const inGrace = { sender: sql<string>`${sql.lit(LAPSED)} || sender`, leased_until: timeIn(GRACE) }
        if (lapsed.length > 0) await tx.updateTable('alerts').set(inGrace).where('id', 'in', idsOf(lapsed)).execute()
        if (free.length > 0) await tx.updateTable('alerts').set(lease).where('id', 'in', idsOf(free)).execute()
        return free.sort((one, other) => ids.indexOf(one.id) - ids.indexOf(other.id))
      })
    },

    async renew(ids: number[]): Promise<void> {
      if (ids.length > 0) await store.write((tx) => ours(tx).set(lease).where('id', 'in', ids).execute())
    },

    async holds(id: number): Promise<boolean> {
      const row = await store.db
        .selectFrom('alerts')
        .select(['sender', 'state'])
        .where('id', '=', id)
        .executeTakeFirst()
      return row?.state === 'waiting' && ourNames.includes(row.sender ?? '')
    },

    release({ id, retried_at }: AlertRow, result: DeliveryResult): Promise<void> {
      return store.write(async (tx, announce) => {
        const held = ours(tx).where('id', '=', id).where('state', '=', 'waiting')
        // If a member has asked for a retry during this round, the alert stays due for another.
        await held
          .set({ reason: null, ...result })
          .where('retried_at', retried_at === null ? 'is' : '=', retried_at)
          .execute()
        await ours(tx).set({ sender: null, leased_until: 0 }).where('id', '=', id).execute()
        announce({ type: 'alerts' })
      })
    },
  }
}

import type { Expression, SqlBool } from 'kysely'
import { channelsOf } from '../../platform/config/alerts.ts'
import type { Context } from '../../platform/context.ts'
import type { AlertCounts } from '../../platform/metrics.ts'
import type { Db } from '../../platform/storage/store.ts'

/** Counts for the metrics, across all the receivers on the database. */
export async function countAlerts({ store: { db, scan }, config }: Context): Promise<AlertCounts> {
  const states = await scan
    .selectFrom('alerts')
    .select((eb) => ['state', eb.fn.countAll<number>().as('count')])
    .where('type', '<>', 'test')
    .groupBy('state')
    .execute()
  const inState = (wanted: string): number => states.find(({ state }) => state === wanted)?.count ?? 0
  const down = await db.selectFrom('channels').select('name').where('down_since', 'is not', null).execute()
  const configured = new Map(channelsOf(config))
  return {
    waiting: inState('waiting'),
    held: await countHeld(scan),
    failed: inState('failed'),
    channelsDown: down.filter(({ name }) => configured.has(name)).length,
  }
}

export async function countHeld(db: Db, project?: string, condition?: Expression<SqlBool>): Promise<number> {
  const { count } = await db
    .selectFrom('held_alerts')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where((eb) => eb.and({ project }))
    .$if(condition !== undefined, (query) => query.where(condition!))
    .executeTakeFirstOrThrow()
  return count
}

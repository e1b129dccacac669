import { DEFAULT_DISK_LIMIT } from '../../platform/config/disk.ts'
import type { Context } from '../../platform/context.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { DiskSpell, DiskState } from '../../platform/storage/tables/limits.ts'
import { DAY } from '../../time/units.ts'
import { MARKS, type Gauge } from './usage.ts'

const GB = 1e9
/** A state that comes back within this long is no news. Trimming is how a busy receiver lives. */
const PAUSES: Record<DiskState, number> = { raised: 0, trimming: 30 * DAY, crowded: DAY, reserved: DAY, full: DAY }

export interface DiskListener {
  /** Called when a spell begins, inside the transaction that notes it. */
  onDiskSpell(tx: Db, spell: DiskSpell, announce: Announce): Promise<void>
}

/** The limit in force, or 0. Data that was there before the default is not cut down to it: it gets twice its size. */
export async function settleLimit(context: Context, gauge: Gauge, listener: DiskListener): Promise<number> {
  const { store, config, now } = context
  const room = DEFAULT_DISK_LIMIT - gauge.reserved
  const { taken } = await gauge.measure(Infinity)
  const fitting = taken < room * MARKS.roomy ? DEFAULT_DISK_LIMIT : Math.ceil((2 * taken) / GB) * GB

  return store.write(async (tx, announce) => {
    const stored = await tx.selectFrom('disk').select('default_limit').executeTakeFirst()
    const limit = config.diskLimit ?? stored?.default_limit ?? fitting
    await tx.deleteFrom('disk_states').where('disk_limit', '<>', limit).execute()
    if (config.diskLimit !== undefined) await tx.deleteFrom('disk').execute()
    else if (!stored) {
      await tx.insertInto('disk').values({ id: 1, default_limit: limit }).execute()
      if (limit > DEFAULT_DISK_LIMIT) await noteState(tx, announce, listener, { state: 'raised', limit, now: now() })
    }
    return limit
  })
}

export async function noteState(
  tx: Db,
  announce: Announce,
  listener: DiskListener,
  { state, limit, now }: { state: DiskState; limit: number; now: number },
): Promise<void> {
  const before = await tx.selectFrom('disk_states').selectAll().where('state', '=', state).executeTakeFirst()
  const goesOn = before !== undefined && before.last_at > now - PAUSES[state]
  const spell = { state, disk_limit: limit, first_at: goesOn ? before.first_at : now, last_at: now }
  await tx
    .insertInto('disk_states')
    .values(spell)
    .onConflict((conflict) => conflict.column('state').doUpdateSet(spell))
    .execute()
  if (!goesOn) await listener.onDiskSpell(tx, spell, announce)
}

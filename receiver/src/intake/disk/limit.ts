import { formatBytes } from '@vue-witness/protocol'
import { DEFAULT_DISK_LIMIT } from '../../platform/config/disk.ts'
import type { Context } from '../../platform/context.ts'
import type { Notify } from '../../platform/notices.ts'
import { raisedLimitNotice } from './notices.ts'
import { MARGIN, MARKS, type Gauge } from './usage.ts'

const GB = 1e9

/** Gives the limit, or 0 for none. With no `diskLimit`, existing data that is too large for the default gets twice its size. */
export async function settleLimit({ store, config }: Context, gauge: Gauge, notify: Notify): Promise<number> {
  const { taken } = await gauge.measure(Infinity)
  const fitsDefault = taken < (DEFAULT_DISK_LIMIT - gauge.reserved) * (MARKS.delete - MARGIN)
  const fitting = fitsDefault ? DEFAULT_DISK_LIMIT : Math.ceil((2 * taken) / GB) * GB

  const { limit, isChosenNow } = await store.write(async (tx) => {
    const stored = await tx.selectFrom('disk').select('default_limit').executeTakeFirst()
    const limit = config.diskLimit ?? stored?.default_limit ?? fitting
    const isChosenNow = config.diskLimit === undefined && !stored
    if (config.diskLimit !== undefined) await tx.deleteFrom('disk').execute()
    if (isChosenNow) await tx.insertInto('disk').values({ id: 1, default_limit: limit }).execute()
    // Notices about another limit are out of date.
    await tx
      .deleteFrom('notices')
      .where('title', 'like', '%disk limit%')
      .where('title', 'not like', `% ${formatBytes(limit)}%`)
      .execute()
    return { limit, isChosenNow }
  })
  if (isChosenNow && !fitsDefault) await notify(raisedLimitNotice(limit))
  return limit
}

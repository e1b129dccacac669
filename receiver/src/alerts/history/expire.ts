import { sql } from 'kysely'
import type { Context } from '../../platform/context.ts'
import { deleteSome, idsOf, sweep, untilDone } from '../../platform/storage/steps.ts'
import { DAY, HOUR } from '../../time/units.ts'
import { expireMailFiles } from '../channels/mail-files.ts'

const KEPT_ALERTS = 1000
const ALERTS_PER_PIECE = 50

/** An alert that waits stays, and so does one that still counts towards an hourly limit. */
export async function expireAlerts(context: Context): Promise<void> {
  const { store, config, now } = context
  const cutoff = now() - config.retentionDays * DAY
  const ids = store.jobScan.selectFrom('alerts').select('id')
  const expired = ids
    .where('state', '<>', 'waiting')
    .where((eb) => eb(eb.fn.coalesce('sent_at', 'created_at'), '<', now() - HOUR))
    .where((eb) => eb('created_at', '<', cutoff).or('id', '<=', ids.orderBy('id', 'desc').limit(1).offset(KEPT_ALERTS)))
  await sweep(context, expired, ALERTS_PER_PIECE, async (tx, rows) => {
    await tx.deleteFrom('alerts').where('id', 'in', idsOf(rows)).where('state', '<>', 'waiting').execute()
  })
  await untilDone(context, (tx) => deleteSome(tx, 'withdrawals', ['id'], sql`created_at < ${cutoff}`))
  await expireMailFiles(config.dataDir, cutoff)
}

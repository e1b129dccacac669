import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Config } from '../../platform/config/schema.ts'
import type { Context } from '../../platform/context.ts'
import { openContext } from '../../platform/open-context.ts'
import { sqliteFile } from '../../platform/storage/sqlite.ts'
import type { Store } from '../../platform/storage/store.ts'
import { UserError } from '../../platform/user-error.ts'
import { settledColumns } from '../queue/enqueue.ts'
import { saveDelivery, wasTaken } from '../send/deliveries.ts'
import type { Tried } from '../send/send-now.ts'

/** Gives a command the receiver's data, which it neither makes nor upgrades. */
export async function withData<T>(config: Config, work: (context: Context) => Promise<T>): Promise<T> {
  if (!config.databaseUrl && !existsSync(sqliteFile(config.dataDir)))
    throw new UserError(`There is no data in ${resolve(config.dataDir)}. Name the receiver's folder with --data-dir.`)
  const context = await openContext({ ...config, logLevel: 'warn', asItIs: true })
  try {
    return await work(context)
  } finally {
    await context.store.close()
  }
}

/** Lists what a command has sent among the alerts. `readAt` is when the command read their content from the data. */
export function keepInHistory(store: Store, alerts: Tried[], readAt: number): Promise<void> {
  return store.write(async (tx, announce) => {
    // An erasure since then could not reach this content, so it is not kept.
    const erasure = await tx
      .selectFrom('withdrawals')
      .select('id')
      .where('alert_uuid', 'is', null)
      .where('created_at', '>=', readAt)
      .executeTakeFirst()
    for (const { uuid, time, content, audience, deliveries } of alerts) {
      const sentAt = deliveries.find(wasTaken)?.tried_at
      const { id } = await tx
        .insertInto('alerts')
        .values({
          ...settledColumns(content, audience),
          ...(erasure && { content: null }),
          uuid,
          state: sentAt ? 'sent' : 'failed',
          reason: 'on-request',
          created_at: time,
          due_at: time,
          sent_at: sentAt ?? null,
          leased_until: 0,
        })
        .returning('id')
        .executeTakeFirstOrThrow()
      for (const delivery of deliveries) await saveDelivery(tx, { ...delivery, alert_id: id })
    }
    announce({ type: 'alerts' })
  })
}

/** What was sent stays sent, so a failure to list it does not fail the command. */
export function sayNotListed({ message }: Error): void {
  console.log(`This is not listed among the alerts. ${message}`)
}

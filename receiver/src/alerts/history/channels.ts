import type { ChannelHealth } from '@vue-witness/protocol'
import type { Db } from '../../platform/storage/store.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { healthOf, newestTest } from '../send/channel-health.ts'
import { toDelivery, toIsoOrNull } from './records.ts'

export async function describeChannel(db: Db, { name, type, tier, target }: ChannelRunner): Promise<ChannelHealth> {
  const { last_sent_at: sent, down_since: down, error } = await healthOf(db, name)
  const state = down !== null ? 'down' : sent !== null ? 'up' : 'unused'
  const health = { state, lastSentAt: toIsoOrNull(sent), downSince: toIsoOrNull(down), error } as const
  return { name, type, tier, target, ...health, test: await currentTest(db, name) }
}

async function currentTest(db: Db, channel: string): Promise<ChannelHealth['test']> {
  const test = await newestTest(db, channel)
  if (!test) return null
  const later = db
    .selectFrom('deliveries')
    .select('alert_id')
    .where('channel', '=', channel)
    .where('attempts', '>', 0)
    .where('tried_at', '>', test.tried_at)
    .limit(1)
  const isOutdated = test.state !== 'waiting' && (await later.executeTakeFirst())
  return isOutdated ? null : { ...toDelivery(test, true), alertId: test.alert_id }
}

import type { ChannelHealth } from '@vue-witness/protocol'
import type { Db } from '../../platform/storage/store.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { healthOf, newestTest } from '../send/channel-health.ts'
import { wasTaken } from '../send/deliveries.ts'
import { toDelivery, toIsoOrNull } from './records.ts'

export async function describeChannel(db: Db, { name, type, tier, target }: ChannelRunner): Promise<ChannelHealth> {
  const { last_sent_at: sent, down_since: down, error } = await healthOf(db, name)
  const test = await newestTest(db, name)
  const last = await db
    .selectFrom('deliveries')
    .selectAll()
    .where('channel', '=', name)
    .where('attempts', '>', 0)
    .orderBy('tried_at', 'desc')
    .limit(1)
    .executeTakeFirst()
  const isCurrent = test && (test.state === 'waiting' || !last || test.tried_at >= last.tried_at)
  return {
    name,
    type,
    tier,
    target,
    state: down !== null ? 'down' : sent !== null ? 'up' : 'unused',
    reachesSome: down !== null && last?.reason === 'recipients' && wasTaken(last),
    lastSentAt: toIsoOrNull(sent),
    downSince: toIsoOrNull(down),
    error,
    test: isCurrent ? { ...toDelivery(test, true), alertId: test.alert_id } : null,
  }
}

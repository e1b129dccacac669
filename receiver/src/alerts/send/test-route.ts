import { setTimeout as pause } from 'node:timers/promises'
import type { ChannelTest } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import { SECOND } from '../../time/units.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { reasonOfDelivery } from '../history/reasons.ts'
import { queueAlert, type Writing } from '../queue/enqueue.ts'
import { newestTest } from './channel-health.ts'
import { newDelivery, saveDelivery } from './deliveries.ts'
import { sampleAlert } from './test-alert.ts'

/** Most proxies give up on an answer after a minute. */
const LONGEST_WAIT = 50 * SECOND
const POLL_INTERVAL = SECOND / 20

export function testRoute({ store, now }: Context, channels: ChannelRunner[]): Route {
  async function outcomeOf(alertId: number, isWanted: () => boolean): Promise<ChannelTest> {
    for (; ; await pause(POLL_INTERVAL)) {
      const test = await store.db
        .selectFrom('deliveries')
        .selectAll()
        .where('alert_id', '=', alertId)
        .executeTakeFirstOrThrow()
      if (test.state === 'waiting' && isWanted()) continue
      const error =
        test.error ?? reasonOfDelivery(test) ?? 'The channel has not answered yet. The test is still under way.'
      return { alertId, isSent: test.state === 'sent', error: test.state === 'sent' ? null : error }
    }
  }

  return route({
    method: 'POST',
    path: '/api/channels/:name/test',
    access: 'admin',
    summary: 'Send a sample alert through a channel, and tell how it went',
    description:
      'It is listed among the alerts. The answer waits up to 50 s for the channel, unless `wait` is `false`.',
    query: z.object({ wait: z.enum(['true', 'false']).optional() }),
    response: z.object({ alertId: z.number(), isSent: z.boolean(), error: z.string().nullable() }),
    async handle({ ctx, params, query }) {
      const channel = channels.find(({ name }) => name === params.name)
      if (!channel) throw new HttpError(404, 'unknown_channel', 'There is no channel with this name.')
      const wait = Math.ceil(channel.busyFor() / SECOND)
      if (wait > 0)
        throw new HttpError(
          429,
          'rate_limited',
          `This chat takes no more messages for now. Try again in ${wait} s.`,
          wait,
        )
      const id = await store.write((tx, announce) => queueTest({ tx, announce, now: now() }, channel.name))
      const deadline = performance.now() + (query.wait === 'false' ? 0 : LONGEST_WAIT)
      return outcomeOf(id, () => performance.now() < deadline && ctx.writable && !channel.stopped)
    },
  })
}

/** While one test of a channel is under way, another request joins it. */
async function queueTest(writing: Writing, channel: string): Promise<number> {
  const { tx, now } = writing
  const newest = await newestTest(tx, channel)
  if (newest?.state === 'waiting') return newest.alert_id
  await queueAlert(writing, sampleAlert(now), { channels: [channel] })
  const { id } = await tx.selectFrom('alerts').select('id').orderBy('id', 'desc').limit(1).executeTakeFirstOrThrow()
  await saveDelivery(tx, newDelivery(id, channel, now))
  return id
}

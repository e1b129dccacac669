import { randomUUID } from 'node:crypto'
import type { ChannelTest } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import { SECOND } from '../../time/units.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { compose } from '../mail/index.ts'
import { markUp } from './channel-health.ts'
import { sampleAlert } from './test-alert.ts'

export function testRoute(context: Context, channels: ChannelRunner[]): Route {
  const { store, now } = context

  // A failed test does not mark the channel as down, since the caller sees the error.
  async function test(channel: ChannelRunner): Promise<ChannelTest> {
    const wait = Math.ceil(channel.busyFor() / SECOND)
    if (wait > 0)
      throw new HttpError(
        429,
        'rate_limited',
        `This chat takes no more messages for now. Try again in ${wait} s.`,
        wait,
      )
    const failure = await channel.send(compose(context, sampleAlert(now()), randomUUID(), now()))
    if (failure) return { isSent: false, error: failure.message }
    await store.write(async (tx, announce) => {
      await markUp({ tx, announce, now: now() }, channel.name)
      announce({ type: 'alerts' })
    })
    return { isSent: true, error: null }
  }

  return route({
    method: 'POST',
    path: '/api/channels/:name/test',
    access: 'admin',
    summary: 'Send a sample alert through a channel, and tell how it went',
    response: z.object({ isSent: z.boolean(), error: z.string().nullable() }),
    handle({ params }) {
      const channel = channels.find(({ name }) => name === params.name)
      if (!channel) throw new HttpError(404, 'unknown_channel', 'There is no channel with this name.')
      return channel.runExclusive(() => test(channel))
    },
  })
}

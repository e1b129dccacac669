import { randomUUID } from 'node:crypto'
import type { AlertContent } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import type { Outgoing } from '../channels/channel.ts'
import { createChannels } from '../channels/index.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { compose } from '../mail/index.ts'
import type { Audience } from '../rules.ts'
import { sampleAlert } from './test-alert.ts'
import { sendByTiers, tiersFor } from './tiers.ts'

// These bypass the queue: a command must say at once how it went, and a full database can't queue anything.

type SendContext = Pick<Context, 'config' | 'log' | 'publicUrl'>
type Print = (line: string) => void

/** Sends a sample through every channel of every tier, and to the recipients of every rule. True if all took it. */
export function testChannels(context: SendContext, print: Print): Promise<boolean> {
  const sample = (): Outgoing => compose(context, sampleAlert(Date.now()), randomUUID(), Date.now())

  async function test(channel: ChannelRunner): Promise<boolean> {
    let passed = await attempt(channel, sample(), print)
    if (!passed || channel.type !== 'email') return passed
    const rules = context.config.rules.filter(({ channels }) => channels?.includes(channel.name) ?? true)
    const to = [...new Set(rules.flatMap((rule) => rule.to ?? []))]
    if (to.length > 0) passed = await attempt(channel, { ...sample(), to }, print)
    return passed
  }

  return withChannels(context, async (channels) => (await Promise.all(channels.map(test))).every(Boolean))
}

/** True if a channel of each audience took its alert. */
export function sendNow(context: SendContext, alerts: [Audience, AlertContent][], print: Print): Promise<boolean> {
  return withChannels(context, async (channels) => {
    let allTaken = true
    for (const [audience, content] of alerts) {
      const outgoing = { ...compose(context, content, randomUUID(), Date.now()), to: audience.to }
      if (!(await sendByTiers(tiersFor(channels, audience), (channel) => attempt(channel, outgoing, print))))
        allTaken = false
    }
    return allTaken
  })
}

async function attempt(channel: ChannelRunner, outgoing: Outgoing, print: Print): Promise<boolean> {
  const failure = await channel.send(outgoing)
  const target = (channel.type === 'email' && outgoing.to?.join(', ')) || channel.target
  print(failure ? `FAILED  ${channel.name}: ${failure.message}` : `ok      ${channel.name}: sent to ${target}`)
  return !failure
}

async function withChannels<T>(context: SendContext, work: (channels: ChannelRunner[]) => Promise<T>): Promise<T> {
  const channels = createChannels(context)
  try {
    return await work(channels)
  } finally {
    await Promise.all(channels.map((channel) => channel.stop()))
  }
}

import { randomUUID } from 'node:crypto'
import type { AlertContent } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import type { DeliveryRow } from '../../platform/storage/tables/alerts.ts'
import { createChannels } from '../channels/index.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { compose } from '../mail/index.ts'
import type { Audience } from '../rules.ts'
import { afterAttempt, newDelivery } from './deliveries.ts'
import { sampleAlert } from './test-alert.ts'
import { sendByTiers, tiersFor } from './tiers.ts'

// These bypass the queue: a command must say at once how it went, and a full database can't queue anything.

type SendContext = Pick<Context, 'config' | 'log' | 'publicUrl'>
type Print = (line: string) => void

/** An alert that has been tried, and is not in the history. */
export interface Tried {
  uuid: string
  time: number
  content: AlertContent
  audience: Audience
  deliveries: DeliveryRow[]
}

export function isSent({ state }: DeliveryRow): boolean {
  return state === 'sent'
}

/** Sends a sample through every channel of every tier, and another to the recipients of the rules. */
export function testChannels(context: SendContext, print: Print): Promise<Tried[]> {
  async function test(channel: ChannelRunner): Promise<Tried[]> {
    const sample = (to?: string[]) => sendThrough(context, [[channel]], { to }, sampleAlert(Date.now()), print)
    const first = await sample()
    if (!first.deliveries.every(isSent) || channel.type !== 'email') return [first]
    const rules = context.config.rules.filter(({ channels }) => channels?.includes(channel.name) ?? true)
    const to = [...new Set(rules.flatMap((rule) => rule.to ?? []))]
    return to.length > 0 ? [first, await sample(to)] : [first]
  }

  return withChannels(context, async (channels) => (await Promise.all(channels.map(test))).flat())
}

export function sendNow(context: SendContext, alerts: [Audience, AlertContent][], print: Print): Promise<Tried[]> {
  return withChannels(context, async (channels) => {
    const tried: Tried[] = []
    for (const [audience, content] of alerts)
      tried.push(await sendThrough(context, tiersFor(channels, audience), audience, content, print))
    return tried
  })
}

async function sendThrough(
  context: SendContext,
  tiers: ChannelRunner[][],
  audience: Audience,
  content: AlertContent,
  print: Print,
): Promise<Tried> {
  const tried: Tried = { uuid: randomUUID(), time: Date.now(), content, audience, deliveries: [] }
  const outgoing = { ...compose(context, content, tried.uuid, tried.time), to: audience.to }
  await sendByTiers(tiers, async (channel) => {
    const { name, type } = channel
    const failure = await channel.send(outgoing, () =>
      print(`waiting ${name}: the mail server has the mail, and is slow to confirm it`),
    )
    const target = (type === 'email' && audience.to?.join(', ')) || channel.target
    print(failure ? `FAILED  ${name}: ${failure.message}` : `ok      ${name}: sent to ${target}`)
    tried.deliveries.push(afterAttempt(newDelivery(0, name, tried.time), failure, Date.now()))
    return !failure
  })
  return tried
}

async function withChannels<T>(context: SendContext, work: (channels: ChannelRunner[]) => Promise<T>): Promise<T> {
  const channels = createChannels(context)
  try {
    return await work(channels)
  } finally {
    await Promise.all(channels.map((channel) => channel.stop()))
  }
}

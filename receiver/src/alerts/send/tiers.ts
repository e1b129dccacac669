import { groupBy } from '../../collections/group-by.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import type { Audience } from '../rules.ts'

/** An audience's channels, tier by tier. */
export function tiersFor(channels: ChannelRunner[], { channels: names }: Audience): ChannelRunner[][] {
  const named = channels.filter(({ name }) => names?.includes(name))
  // An alert that has waited through a restart may name channels that are gone.
  const chosen = named.length > 0 ? named : channels
  return [...groupBy(chosen, ({ tier }) => tier)].sort(([one], [other]) => one - other).map(([, tier]) => tier)
}

/** Tries a whole tier at once, and the next only if all of it fails. Gives the tier that took the alert. */
export async function sendByTiers(
  tiers: ChannelRunner[][],
  send: (channel: ChannelRunner) => Promise<boolean>,
): Promise<ChannelRunner[] | undefined> {
  for (const tier of tiers) {
    // Even if one throws, the others are still sending, and must finish before the alert's lease is released.
    const results = await Promise.allSettled(tier.map(send))
    const taken = results.map((result) => {
      if (result.status === 'rejected') throw result.reason
      return result.value
    })
    if (taken.includes(true)) return tier
  }
  return undefined
}

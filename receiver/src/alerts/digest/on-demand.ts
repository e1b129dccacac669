import { randomUUID } from 'node:crypto'
import type { Config } from '../../platform/config/schema.ts'
import { toIso } from '../../time/units.ts'
import { keepInHistory, sayNotListed, withData } from '../history/keep.ts'
import { compose } from '../mail/index.ts'
import { formatTime } from '../mail/wording.ts'
import { compileRules } from '../rules.ts'
import { isSent, sendNow } from '../send/send-now.ts'
import { collectDigests } from './collect.ts'
import { periodStart } from './schedule.ts'

/** Prints or sends the digest of the period so far, and leaves the period running. False if it could not be sent. */
export function runDigest(config: Config, action: 'text' | 'html' | 'send'): Promise<boolean> {
  return withData(config, async (context) => {
    const now = context.now()
    const from = (await periodStart(context.store.db)) ?? now
    const digests = await collectDigests(context.store.db, compileRules(config.rules), {
      from,
      to: now,
      state: 'running',
    })
    if (digests.length === 0)
      console.log(`Nothing has happened since ${formatTime(toIso(from), config.timeZone)}, so there is no digest.`)
    if (action === 'send') {
      const tried = await sendNow(context, digests, console.log)
      await keepInHistory(context.store, tried, now).catch(sayNotListed)
      return tried.every(({ deliveries }) => deliveries.some(isSent))
    }

    for (const [, digest] of digests) {
      const { subject, text, html } = compose(context, digest, randomUUID(), now).alert
      console.log(action === 'html' ? html : `Subject: ${subject}\n\n${text}`)
    }
    return true
  })
}

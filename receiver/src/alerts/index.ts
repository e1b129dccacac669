import { createChannels } from '../channels/index.ts'
import type { Context, Part } from '../context.ts'
import { queueDigests } from '../digest/schedule.ts'
import type { IssueListener } from '../intake/events.ts'
import { repeat } from '../repeat.ts'
import { MINUTE, SECOND } from '../time.ts'
import { expireAlerts } from './expire.ts'
import { mergeAlerts } from './merge.ts'
import { queueIssueAlerts, type AlertContext } from './queue.ts'
import { alertRoutes } from './routes.ts'
import { compileRules } from './rules.ts'
import { startSender } from './sender.ts'
import { queueSpikes } from './spikes.ts'
import { queueSummaries } from './summary.ts'

/** Alerts are queued as rows, in the transaction of their cause, and sent from there. */
export function createAlerts(base: Context): Part & IssueListener {
  const { config, log, now, fail } = base
  const context: AlertContext = { ...base, rules: compileRules(config.rules) }
  const channels = createChannels(base)
  let jobs: { stop(): Promise<void> }[] = []

  return {
    routes: alertRoutes(context, channels),
    onIssueEvents: (tx, events, announce) => queueIssueAlerts(context, { tx, announce, now: now() }, events),
    onIssuesMerged: mergeAlerts,
    start() {
      for (const { name, target } of channels) log.info(`The channel "${name}" delivers to ${target}`)
      jobs = [
        startSender(context, channels),
        repeat(2 * SECOND, () => queueSummaries(context), fail),
        repeat(2 * SECOND, () => queueDigests(context), fail),
        repeat(MINUTE, () => queueSpikes(context), fail),
      ]
    },
    expire: () => expireAlerts(context),
    async close() {
      await Promise.all(jobs.map((job) => job.stop()))
    },
  }
}

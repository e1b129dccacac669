import type { Changes } from '../issues/change/index.ts'
import type { KeptAlerts } from '../issues/erasure/kept-alerts.ts'
import type { IssueListener } from '../issues/events.ts'
import type { Context } from '../platform/context.ts'
import type { Notify } from '../platform/notices.ts'
import type { Part } from '../platform/part.ts'
import { repeat } from '../time/repeat.ts'
import { SECOND } from '../time/units.ts'
import { createChannels } from './channels/index.ts'
import { queueDigests } from './digest/schedule.ts'
import { createCopies } from './history/copies.ts'
import { expireAlerts } from './history/expire.ts'
import { keptAlerts } from './history/rewrite.ts'
import { alertRoutes } from './history/routes.ts'
import { watchForFullVolume } from './notices/full-volume.ts'
import { queueQuotaNotice, raiseNotice } from './notices/queue.ts'
import { noticesRoute } from './notices/route.ts'
import { queueAssignment, queueReturns } from './queue/assignees.ts'
import { queueIssueAlerts, type AlertContext } from './queue/enqueue.ts'
import { mergeAlerts, reviseAlerts } from './queue/regrouped.ts'
import { queueWorseReleases } from './queue/releases.ts'
import { queueSpikes } from './queue/spikes.ts'
import { queueSummaries } from './queue/summary.ts'
import { compileRules } from './rules.ts'
import { startSender } from './send/sender.ts'
import { testRoute } from './send/test-route.ts'

export interface Alerts extends Part, IssueListener {
  kept: KeptAlerts
  notify: Notify
  /** Called with every unexpected error, to detect a full volume and tell the team. */
  onError(error: unknown): void
  queueSummaries(): Promise<void>
  queueDigests(): Promise<void>
  queueSpikes(): Promise<void>
  queueWorseReleases(): Promise<void>
}

/** Alerts are queued as rows, in the transaction of their cause, and sent from there. */
export function createAlerts(base: Context, changes: Changes): Alerts {
  const { config, log, now, fail } = base
  const context: AlertContext = { ...base, rules: compileRules(config.rules) }
  const channels = createChannels(base)
  const copies = createCopies(base, channels)
  const fullVolume = watchForFullVolume(context)
  let jobs: { stop(): Promise<void> }[] = []

  return {
    routes: [
      ...alertRoutes(context, channels),
      testRoute(context, channels),
      noticesRoute(context, fullVolume.notices),
    ],
    kept: keptAlerts(base, copies),
    notify: (notice) => base.store.write((tx, announce) => raiseNotice(context, { tx, announce, now: now() }, notice)),
    async onIssueEvents(tx, events, announce) {
      const writing = { tx, announce, now: now() }
      await queueIssueAlerts(context, writing, events)
      await queueReturns(context, writing, events)
    },
    onIssuesAssigned: (tx, assignment, announce) => queueAssignment(context, { tx, announce, now: now() }, assignment),
    onIssuesMerged: mergeAlerts,
    onIssueRegrouped: (tx, regrouped, announce) => reviseAlerts(context, { tx, announce, now: now() }, regrouped),
    onQuotaReached: (tx, event, announce) => queueQuotaNotice(context, { tx, announce, now: now() }, event),
    onError: fullVolume.onError,
    queueSummaries: () => queueSummaries(context),
    queueDigests: () => queueDigests(context),
    queueSpikes: () => queueSpikes(context),
    queueWorseReleases: () => queueWorseReleases(context),
    start() {
      for (const { name, target } of channels) log.info(`The channel "${name}" delivers to ${target}`)
      jobs = [startSender(context, channels, changes), repeat(SECOND, copies.catchUp, fail), fullVolume]
    },
    expire: () => expireAlerts(context),
    async close() {
      await Promise.all(jobs.map((job) => job.stop()))
    },
  }
}

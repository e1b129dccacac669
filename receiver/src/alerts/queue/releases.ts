import type { ReleaseAlert } from '@vue-witness/protocol'
import { healthOf, samplesOf, type ComparedRelease } from '../../health/compare.ts'
import { placedReleases, stateOf } from '../../health/state.ts'
import { risenIssues } from '../../health/trends.ts'
import { shareOf } from '../../health/verdict.ts'
import { groupOf } from '../../platform/environments.ts'
import type { Db } from '../../platform/storage/store.ts'
import { releaseNamed } from '../../releases/timeline.ts'
import { HOUR } from '../../time/units.ts'
import { isSilent } from '../rules.ts'
import { queueAlert, type AlertContext } from './enqueue.ts'
import { FAULT_ALERT_TYPES } from './told.ts'

/** An issue is to blame if it explains this share of the rise in failed visits. */
const SHARE_TO_BLAME = 0.1
/** The team knows already, if alerts of the last hour have been about this share of the rise. */
const SHARE_TOLD = 0.8

/** Alerts once on each live release or canary that has become surely worse than the one before it. */
export async function queueWorseReleases(context: AlertContext): Promise<void> {
  const { store, now } = context
  const inUse = await placedReleases(store.db)
    .where('releases.visited_at', '>', now() - 2 * HOUR)
    .where('releases.failed_visits', '>', 0)
    .where('releases.worse_at', 'is', null)
    .execute()
  for (const release of inUse) {
    if (healthOf(release).health.verdict !== 'worse') continue
    const state = stateOf(release)
    const isCanary = state === 'partial' && !!(await releaseNamed(store.db, release, release.name))?.built_at
    if ((state === 'live' || isCanary) && (await isWithinLimit(context, release))) await queueWorse(context, release)
  }
}

async function queueWorse({ store, rules, now }: AlertContext, release: ComparedRelease): Promise<void> {
  const { id, project, environment, name } = release
  const { own, before } = samplesOf(release)
  const rise = shareOf(own) - shareOf(before)
  const risen = await risenIssues(store.jobScan, id)
  const blamed = risen.filter((issue, index) => index === 0 || issue.rise >= SHARE_TO_BLAME * rise)
  const content: ReleaseAlert = {
    type: 'release',
    project,
    environment,
    release: { id, name, ...healthOf(release) },
    issues: blamed.map(({ entry }) => entry),
  }
  const audience = rules({ project, environment })

  await store.write(async (tx, announce) => {
    // Another receiver may have got here first.
    const marked = tx
      .updateTable('releases')
      .set({ worse_at: now() })
      .where('id', '=', id)
      .where('worse_at', 'is', null)
    if (!(await marked.returning('id').executeTakeFirst()) || isSilent(audience)) return
    let told = 0
    for (const { entry, rise } of risen) if (await hasAlertSince(tx, entry.issue.id, now() - HOUR)) told += rise
    if (told < SHARE_TOLD * rise) await queueAlert({ tx, announce, now: now() }, content, audience)
  })
}

async function hasAlertSince(db: Db, issueId: number, time: number): Promise<boolean> {
  const alert = await db
    .selectFrom('alerts')
    .select('id')
    .where('issue_id', '=', issueId)
    .where('type', 'in', [...FAULT_ALERT_TYPES, 'spike'])
    .where('state', '<>', 'failed')
    .where('created_at', '>', time)
    .executeTakeFirst()
  return alert !== undefined
}

/** Any page can invent a bad release. Past `alertsPerHour`, a release waits to be judged again. */
async function isWithinLimit({ store, config, now }: AlertContext, release: ComparedRelease): Promise<boolean> {
  const recent = await store.db
    .selectFrom('alerts')
    .select('environment')
    .where((eb) => eb.and({ project: release.project, type: 'release' }))
    .where('created_at', '>', now() - HOUR)
    .execute()
  const ofGroup = recent.filter(({ environment }) => groupOf(environment!) === groupOf(release.environment))
  return config.alertsPerHour === 0 || ofGroup.length < config.alertsPerHour
}

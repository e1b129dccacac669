import { RESEND_WINDOW_DAYS } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { deleteIssues, deleteReports, ISSUES_PER_PIECE, REPORTS_PER_PIECE } from '../issues/remove.ts'
import { IS_TRIAGED } from '../issues/triage/triaged.ts'
import { forgetAbsentUsers } from '../issues/users/forget.ts'
import type { Context } from '../platform/context.ts'
import { deleteSome, idsOf, sweep, sweepRows, untilDone } from '../platform/storage/steps.ts'
import { DAY } from '../time/units.ts'

/**
 * Deletes the issues with no report within the retention period, unless a member has triaged them. An issue that still
 * occurs keeps its totals and its first report, and loses other old detail.
 */
export async function expireReports(context: Context): Promise<void> {
  const { store, config, now } = context
  const cutoff = now() - config.retentionDays * DAY
  const isSilent = sql<boolean>`last_seen < ${cutoff}`

  const isForgotten = sql<boolean>`${isSilent} and not ${IS_TRIAGED}`
  const forgotten = store.jobScan.selectFrom('issues').select('id').where(isForgotten)
  await sweep(context, forgotten, ISSUES_PER_PIECE, (tx, rows, announce) =>
    deleteIssues(tx, idsOf(rows), isForgotten, announce),
  )
  await emptySilentIssues(context, cutoff)
  await untilDone(context, (tx) => deleteSome(tx, 'variant_hours', ['variant_id', 'hour'], sql`hour < ${cutoff}`))
  await expireSamples(context, cutoff)
  await expireRecordings(context, cutoff)
  const latest = store.jobScan.selectFrom('latest_reports').select('id').where('received_at', '<', cutoff)
  await sweep(context, latest, REPORTS_PER_PIECE, async (tx, rows) => {
    // The user's next report may have taken the row since the scan.
    await tx.deleteFrom('latest_reports').where('id', 'in', idsOf(rows)).where('received_at', '<', cutoff).execute()
  })
  await expireUsers(context, cutoff)
  await forgetAbsentUsers(context)
  await sweepRows(context, 'missing_maps', ['project', 'environment', 'release', 'script'], isSilent)
  await sweepRows(context, 'sides', ['failure', 'is_server', 'variant_id'], sql`received_at < ${now() - DAY}`)
  await sweepRows(context, 'receipts', ['uuid', 'project'], sql`received_at < ${now() - RESEND_WINDOW_DAYS * DAY}`)
}

/** Expired issues that were triaged keep their totals and history, and lose their reports, facets, tags and users. */
async function emptySilentIssues(context: Context, cutoff: number): Promise<void> {
  const scan = context.store.jobScan
  const silent = scan.selectFrom('issues').select('id').where('last_seen', '<', cutoff)
  const variants = scan.selectFrom('variants').select('id').where('issue_id', 'in', silent)
  const reports = scan.selectFrom('reports').select('id').where('variant_id', 'in', variants)
  await sweep(context, reports, REPORTS_PER_PIECE, (tx, rows) => deleteReports(tx, idsOf(rows)))

  const isOfSilent = sql`variant_id in ${variants}`
  await sweepRows(context, 'variant_facets', ['variant_id', 'facet', 'value'], sql`true`, isOfSilent)
  await sweepRows(context, 'variant_tags', ['variant_id', 'key', 'value'], sql`true`, isOfSilent)
  await sweepRows(context, 'variant_tag_keys', ['variant_id', 'key'], sql`true`, isOfSilent)
  await sweepRows(context, 'variant_users', ['variant_id', 'user_key'], sql`last_seen < ${cutoff}`, isOfSilent)
  await sweep(context, silent.where('users', '>', 0), ISSUES_PER_PIECE, async (tx, rows) => {
    await tx
      .updateTable('issues')
      .set({ users: 0 })
      .where('id', 'in', idsOf(rows))
      .where('last_seen', '<', cutoff)
      .execute()
  })
}

function expireSamples(context: Context, cutoff: number): Promise<void> {
  const scan = context.store.jobScan
  const reports = scan.selectFrom('reports').innerJoin('variants', 'variants.id', 'reports.variant_id')
  const oldOnes = reports
    .select(['reports.id', sql<number>`row_number() over (partition by issue_id order by reports.id)`.as('place')])
    .where('received_at', '<', cutoff)
  const expired = scan.selectFrom(oldOnes.as('old_ones')).select('id').where('place', '>', 1)
  return sweep(context, expired, REPORTS_PER_PIECE, (tx, rows) => deleteReports(tx, idsOf(rows)))
}

/** An issue's first report outlasts the retention period, but its recording does not. */
function expireRecordings(context: Context, cutoff: number): Promise<void> {
  const recorded = context.store.jobScan.selectFrom('reports').select('id').where('recording', 'is not', null)
  return sweep(context, recorded.where('received_at', '<', cutoff), REPORTS_PER_PIECE, async (tx, rows) => {
    await tx.updateTable('reports').set({ recording: null }).where('id', 'in', idsOf(rows)).execute()
  })
}

/** A user has a row for each release. The newest is enough to count them once. */
function expireUsers(context: Context, cutoff: number): Promise<void> {
  const scan = context.store.jobScan
  const rows = scan
    .selectFrom('variant_users')
    .innerJoin('variants', 'variants.id', 'variant_users.variant_id')
    .select(['variant_id', 'user_key', 'variant_users.last_seen'])
    .select(sql<number>`max(variant_users.last_seen) over (partition by issue_id, user_key)`.as('newest'))
    .where('user_key', 'in', scan.selectFrom('variant_users').select('user_key').where('last_seen', '<', cutoff))
  const outdated = scan
    .selectFrom(rows.as('seen'))
    .select(['variant_id', 'user_key'])
    .where('last_seen', '<', cutoff)
    .whereRef('last_seen', '<', 'newest')
  const isOutdated = sql`(variant_id, user_key) in ${outdated}`
  return sweepRows(context, 'variant_users', ['variant_id', 'user_key'], sql`last_seen < ${cutoff}`, isOutdated)
}

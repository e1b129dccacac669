import { sql, type Expression, type SqlBool } from 'kysely'
import { shareOf } from '../../issues/shares.ts'
import type { Db } from '../../platform/storage/store.ts'

export const CANDIDATES_PER_SCAN = 20_000
/** What an issue takes without its reports, at the least. */
const ISSUE_BYTES = 1000
/** Any page can invent a name. */
const MAX_LIVE_ENVIRONMENTS = 200

/** Something that may go, and about how many bytes that frees. */
export interface Candidate {
  id: number
  bytes: number
}

function reportsWithIssues(db: Db) {
  return db
    .selectFrom('issues')
    .innerJoin('variants', 'variants.issue_id', 'issues.id')
    .innerJoin('reports', 'reports.variant_id', 'variants.id')
}

/** Neither database reads a long value to tell its length. */
const REPORT_BYTES = sql<number>`octet_length(body) + octet_length(diagnosis)`

/** Late maps regroup a variant by way of its first report. */
const IS_NEEDED_FOR_REPAIR = sql<boolean>`(pinned = 1 and awaiting_maps_since is not null)`

/**
 * All but each issue's first and newest. Those of quiet issues come first, and a release's first reports last. Within
 * that, the largest samples are thinned first, from their old end.
 */
export function spareReports(db: Db): Promise<Candidate[]> {
  const ranked = reportsWithIssues(db)
    .select(['reports.id', 'pinned', REPORT_BYTES.as('bytes'), IS_NEEDED_FOR_REPAIR.as('is_needed')])
    .select([
      sql<boolean>`(issues.status = 'open' and issues.noise is null)`.as('is_loud'),
      sql<number>`row_number() over (partition by issues.id order by reports.id desc)`.as('age'),
      sql<number>`count(*) over (partition by issues.id)`.as('sampled'),
    ])
    .where('stored_reports', '>', 2)
  return db
    .selectFrom(ranked.as('ranked'))
    .select(['id', 'bytes'])
    .where(sql<boolean>`age > 1 and age < sampled and not is_needed`)
    .orderBy('is_loud')
    .orderBy('pinned')
    .orderBy('age', 'desc')
    .limit(CANDIDATES_PER_SCAN)
    .execute()
}

/** Those outside production first, and then the stalest issues'. An alert that waits has nothing to say without a report. */
export async function lastReports(db: Db, ofIssues: Expression<SqlBool>): Promise<Candidate[]> {
  const known = await db.selectFrom('environments').select('name').orderBy('id').execute()
  const live = known.map(({ name }) => name).filter((name) => shareOf(name) !== 'other')
  const isLive = sql`issues.environment in (${sql.join(['production', ...live.slice(0, MAX_LIVE_ENVIRONMENTS)])})`
  const alerted = db
    .selectFrom('alerts')
    .select('issue_id')
    .where('state', '=', 'waiting')
    .where('issue_id', 'is not', null)
  return reportsWithIssues(db)
    .select(['reports.id', REPORT_BYTES.as('bytes')])
    .where(ofIssues)
    .where('issues.id', 'not in', alerted)
    .orderBy(isLive)
    .orderBy('issues.last_seen')
    .orderBy('reports.id')
    .limit(CANDIDATES_PER_SCAN)
    .execute()
}

export function stalestIssues(db: Db, which: Expression<SqlBool>): Promise<Candidate[]> {
  const ofReports = sql`select coalesce(sum(${REPORT_BYTES}), 0) from variants join reports on variant_id = variants.id
    where issue_id = stalest.id`
  const stalest = db.selectFrom('issues').select(['id', 'last_seen']).where(which).orderBy('last_seen').orderBy('id')
  return db
    .selectFrom(stalest.limit(CANDIDATES_PER_SCAN).as('stalest'))
    .select(['id', sql<number>`${sql.lit(ISSUE_BYTES)} + (${ofReports})`.as('bytes')])
    .orderBy('last_seen')
    .orderBy('id')
    .execute()
}

import { sql, type Expression, type SqlBool } from 'kysely'
import { sum } from '../../collections/sum.ts'
import { groupBy } from '../../collections/group-by.ts'
import type { Db } from '../../platform/storage/store.ts'
import { byDeployment, servesProduction } from '../../releases/expire.ts'
import { uploadedReleases, type UploadedRelease } from '../../releases/map-use.ts'

export const CANDIDATES_PER_SCAN = 20_000
/** About what an issue takes without its reports, and what a report's id takes. */
const ISSUE_BYTES = 1000
const RECEIPT_BYTES = 75
/** Neither database reads a long value to tell its length. */
const REPORT_BYTES = sql<number>`octet_length(body) + octet_length(diagnosis) + coalesce(octet_length(recording), 0)`
/** Late maps regroup a variant by way of its first report. */
const IS_NEEDED_FOR_LATE_MAPS = sql<boolean>`(pinned = 1 and awaiting_maps_since is not null)`

/** Something that may be deleted, and about how many bytes that frees. */
export interface Candidate {
  id: number
  bytes: number
}

function reportsOf(db: Db, issues: Expression<SqlBool>) {
  return db
    .selectFrom('issues')
    .innerJoin('variants', 'variants.issue_id', 'issues.id')
    .innerJoin('reports', 'reports.variant_id', 'variants.id')
    .where(issues)
    .select(['reports.id', REPORT_BYTES.as('bytes')])
}

/** All reports but each issue's first and newest. Issues with the most reports come first, and pinned reports last. */
export function spareReports(db: Db, issues: Expression<SqlBool>): Promise<Candidate[]> {
  const ranked = reportsOf(db, issues)
    .select([
      'pinned',
      IS_NEEDED_FOR_LATE_MAPS.as('is_needed'),
      sql<number>`row_number() over (partition by issues.id order by reports.id desc)`.as('age'),
      sql<number>`count(*) over (partition by issues.id)`.as('sampled'),
    ])
    .where('stored_reports', '>', 2)
  return db
    .selectFrom(ranked.as('ranked'))
    .select(['id', 'bytes'])
    .where(sql<boolean>`age > 1 and age < sampled and not is_needed`)
    .orderBy('pinned')
    .orderBy('age', 'desc')
    .limit(CANDIDATES_PER_SCAN)
    .execute()
}

/** Users' latest reports, the oldest first. */
export function oldestLatestReports(db: Db, projects: string[]): Promise<Candidate[]> {
  return db
    .selectFrom('latest_reports')
    .select(['id', sql<number>`octet_length(body)`.as('bytes')])
    .where('project', 'in', ['', ...projects])
    .orderBy('received_at')
    .limit(CANDIDATES_PER_SCAN)
    .execute()
}

/** The remaining reports: first of issues that occurred once, then of those silent longest. A waiting alert keeps its report. */
export function lastReports(db: Db, issues: Expression<SqlBool>): Promise<Candidate[]> {
  const alerted = db
    .selectFrom('alerts')
    .select('issue_id')
    .where('state', '=', 'waiting')
    .where('issue_id', 'is not', null)
  return reportsOf(db, issues)
    .where('issues.id', 'not in', alerted)
    .orderBy(sql`issues.count > 1`)
    .orderBy('issues.last_seen')
    .orderBy('reports.id')
    .limit(CANDIDATES_PER_SCAN)
    .execute()
}

export function stalestIssues(db: Db, issues: Expression<SqlBool>): Promise<Candidate[]> {
  const ofReports = sql`select coalesce(sum(${REPORT_BYTES}), 0) from variants join reports on variant_id = variants.id
    where issue_id = stalest.id`
  const stalest = db.selectFrom('issues').select(['id', 'last_seen']).where(issues).orderBy('last_seen').orderBy('id')
  return db
    .selectFrom(stalest.limit(CANDIDATES_PER_SCAN).as('stalest'))
    .select(['id', sql<number>`${sql.lit(ISSUE_BYTES)} + (${ofReports})`.as('bytes')])
    .orderBy('last_seen')
    .orderBy('id')
    .execute()
}

/**
 * The releases whose maps could go, the oldest upload first. It leaves out each project's newest upload, which may be
 * in progress, and for production also the live release, the one that is about to go live and the one that was used last.
 */
export async function spareUploads(db: Db): Promise<(UploadedRelease & Candidate)[]> {
  const uploads = await uploadedReleases(db)
  const kept = new Set([...groupBy(uploads, ({ project }) => project).values()].map(([newest]) => newest))
  for (const releases of byDeployment(uploads.filter(servesProduction)))
    kept.add(releases[0]).add(releases.reduce((last, release) => (release.usedAt > last.usedAt ? release : last)))

  const { rows } = await sql<Candidate>`
    select release_id as id, sum(octet_length(gzipped)) as bytes
    from artifacts join contents on hash in (script_hash, map_hash) group by release_id`.execute(db)
  const sizes = new Map(rows.map(({ id, bytes }) => [id, bytes]))
  return uploads
    .filter((upload) => !kept.has(upload) && !(upload.isLive && servesProduction(upload)))
    .map((upload) => ({ ...upload, bytes: sizes.get(upload.id) ?? 0 }))
    .reverse()
}

/** The projects that hold at least the average amount of data. */
export async function largeProjects(db: Db): Promise<string[]> {
  const { rows } = await sql<{ project: string; bytes: number }>`
    select project, sum(bytes) as bytes from (
      select project, count(*) * ${sql.lit(ISSUE_BYTES)} as bytes from issues group by project
      union all select project, sum(${REPORT_BYTES}) from reports group by project
      union all select project, sum(octet_length(body)) from latest_reports group by project
      union all select project, count(*) * ${sql.lit(RECEIPT_BYTES)} from receipts group by project
      union all select project, sum(octet_length(sketch)) from performance_series
        join performance_tallies on series = key group by project
      union all select project, sum(octet_length(gzipped)) from (
        select project, hash from pending_contents
        union select project, script_hash from artifacts join releases on releases.id = release_id
        union select project, map_hash from artifacts join releases on releases.id = release_id
      ) as sent join contents on contents.hash = sent.hash group by project
    ) as parts group by project`.execute(db)
  const total = sum(rows, ({ bytes }) => bytes)
  return rows.filter(({ bytes }) => bytes * rows.length >= total).map(({ project }) => project)
}

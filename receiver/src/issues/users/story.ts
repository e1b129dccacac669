import type { UserReport, UserReports } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { z } from 'zod'
import { limitSchema } from '../../platform/http/paging.ts'
import type { Db } from '../../platform/storage/store.ts'
import { toIso } from '../../time/units.ts'
import { findIssues, toIssue } from '../issue.ts'
import type { ReportBody } from '../reports/stored.ts'
import { findSharers, findUser, keysOf } from './find.ts'
import { asKey } from './key.ts'

const MAX_PAGE = 200

const time = z.iso.datetime({ offset: true, error: 'expected a time such as 2027-01-31T00:00:00Z' }).optional()

export const storyQuerySchema = z.object({
  from: time.describe('Only what happened at this time or later'),
  to: time.describe('Only what happened before this time'),
  limit: limitSchema(MAX_PAGE),
  cursor: z
    .string()
    .regex(/^\d{1,16}_-?\d{1,15}$/, { error: 'expected the "next" of an earlier answer' })
    .optional(),
})

type StoryQuery = z.output<typeof storyQuerySchema>
type Period = Record<'start' | 'end', number>

/** What one user has met, across issues, statuses and releases. */
export async function readStory(db: Db, project: string, given: string, query: StoryQuery): Promise<UserReports> {
  const user = await findUser(db, project, given)
  const keys = user ? keysOf(user) : [asKey(given)]
  const period = {
    start: query.from ? Date.parse(query.from) : 0,
    end: query.to ? Date.parse(query.to) : Number.MAX_SAFE_INTEGER,
  }
  const { reports, next } = await readReports(db, project, keys, period, query)
  const notKept = query.cursor ? [] : await readNotKept(db, project, keys, period)
  const ids = [...new Set([...reports, ...notKept].map(({ issueId }) => issueId))]
  const issues = ids.length > 0 ? [...(await findIssues(db, ids)).values()] : []
  return {
    user: user ?? null,
    candidates: await findSharers(db, project, given),
    reports,
    next,
    notKept,
    issues: issues.flatMap((issue) => (issue ? toIssue(issue) : [])),
    totals: await readTotals(db, project, keys),
  }
}

/**
 * Selects the kept reports of some keys: those in a sample, and the latest ones that are in none. `place` is the row's
 * id, and negative for the second kind.
 */
export function keptReports(db: Db, project: string, keys: string[]) {
  const sampled = db
    .selectFrom('reports')
    .select(['id as place', 'uuid', 'variant_id', sql<number>`occurred_at`.as('occurred_at')])
    .where('user_key', 'in', keys)
    .where('project', '=', project)
  const latest = db
    .selectFrom('latest_reports')
    .select([sql<number>`-id`.as('place'), 'uuid', 'variant_id', 'occurred_at'])
    .where('user_key', 'in', keys)
    .where('project', '=', project)
  return db.selectFrom(sampled.unionAll(latest).as('kept'))
}

/** The body of the report at a `place` of `keptReports`. It is `null` if the report has gone since. */
export const BODY_AT_PLACE = sql<string | null>`coalesce(
  (select body from reports where id = place), (select body from latest_reports where id = -place))`

async function readReports(
  db: Db,
  project: string,
  keys: string[],
  { start, end }: Period,
  { limit, cursor }: StoryQuery,
): Promise<Pick<UserReports, 'reports' | 'next'>> {
  const [time, place] = cursor?.split('_').map(Number) ?? []
  const page = keptReports(db, project, keys)
    .selectAll()
    .where('occurred_at', '>=', start)
    .where('occurred_at', '<', end)
    .$if(!!cursor, (kept) => kept.where((eb) => eb(eb.refTuple('occurred_at', 'place'), '<', eb.tuple(time!, place!))))
    .orderBy('occurred_at', 'desc')
    .orderBy('place', 'desc')
    .limit(limit + 1)
  const rows = await db
    .selectFrom(page.as('page'))
    .innerJoin('variants', 'variants.id', 'variant_id')
    .select(['place', 'occurred_at', 'issue_id', BODY_AT_PLACE.$notNull().as('body')])
    .orderBy('occurred_at', 'desc')
    .orderBy('place', 'desc')
    .execute()
  const last = rows.length > limit && rows[limit - 1]!
  return {
    reports: rows.slice(0, limit).map((row) => toUserReport(JSON.parse(row.body), row.issue_id)),
    next: last ? `${last.occurred_at}_${last.place}` : null,
  }
}

function toUserReport(body: ReportBody, issueId: number): UserReport {
  const { id, time, environment, release, level, name, message, count, location, browser, os, breadcrumbs } = body
  return { id, issueId, time, environment, release, level, name, message, count, location, browser, os, breadcrumbs }
}

/** Selects the rows of `variant_users` that some keys have in a project, with their variants and issues. */
export function variantsMet(db: Db, project: string, keys: string[]) {
  // `cross join` keeps SQLite from starting at the project's issues.
  return db
    .selectFrom('variant_users')
    .crossJoin('variants')
    .crossJoin('issues')
    .where('user_key', 'in', keys)
    .whereRef('variants.id', '=', 'variant_id')
    .whereRef('issues.id', '=', 'issue_id')
    .where('project', '=', project)
}

async function readNotKept(db: Db, project: string, keys: string[], period: Period): Promise<UserReports['notKept']> {
  const keptIn = (table: string) => sql`(
    select 1 from ${sql.table(table)} as kept
    where kept.user_key = variant_users.user_key and kept.variant_id = variant_users.variant_id
      and kept.received_at >= variant_users.last_seen limit 1)`
  const lastSeen = sql<number>`max(variant_users.last_seen)`
  const rows = await variantsMet(db, project, keys)
    .select(['issue_id', 'release', lastSeen.as('time')])
    .where('variant_users.last_seen', '>=', period.start)
    .where('variant_users.last_seen', '<', period.end)
    .where(sql`coalesce(${keptIn('latest_reports')}, ${keptIn('reports')})`, 'is', null)
    .groupBy(['issue_id', 'release'])
    .orderBy(lastSeen, 'desc')
    .limit(MAX_PAGE)
    .execute()
  return rows.map(({ issue_id, release, time }) => ({ issueId: issue_id, release, time: toIso(time) }))
}

function readTotals(db: Db, project: string, keys: string[]): Promise<UserReports['totals']> {
  const reports = keptReports(db, project, keys).select(sql`count(*)`.as('count'))
  const issues = variantsMet(db, project, keys).select(sql`count(distinct issue_id)`.as('count'))
  return db
    .selectNoFrom([sql<number>`${reports}`.as('reports'), sql<number>`${issues}`.as('issues')])
    .executeTakeFirstOrThrow()
}

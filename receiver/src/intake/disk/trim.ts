import { sql, type Expression, type SqlBool } from 'kysely'
import { deleteIssues, deleteReports, ISSUES_PER_PIECE, REPORTS_PER_PIECE } from '../../issues/remove.ts'
import type { Context } from '../../platform/context.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { idsOf, inSteps, type Piece } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { expireMaps } from '../../releases/expire.ts'
import { DAY } from '../../time/units.ts'
import { CANDIDATES_PER_SCAN, lastReports, spareReports, stalestIssues, type Candidate } from './candidates.ts'
import { deleteLongTagLists, deleteMissingMaps, longTagLists, staleMissingMaps } from './lists.ts'
import { MARKS } from './usage.ts'

const IDLE_MAP_DAYS = 30
const LISTS_PER_PIECE = 10
const TIMING_DAYS = { first: 30, last: 7 }

/** How many bytes are used beyond a share of the room. */
export type Excess = (mark: number) => Promise<number>

/** Deletes what is older than so many days. */
export type Expire = (context: Context, days: number) => Promise<void>

/**
 * Deletes what is least useful until there is room. It never touches the counts of an open issue that is not noise.
 * What arrives meanwhile is no reason to take a further step, since it may belong to an earlier one. So this gives
 * `true` if it should start over.
 */
export async function trim(context: Context, expireTimings: Expire, excess: Excess): Promise<boolean> {
  const { store, config, now, stopping } = context
  const isNoise = sql<boolean>`issues.noise is not null`
  // An ignored issue that is deleted would be mailed as new by its next report.
  const isClosed = sql<boolean>`issues.status <> 'open' and issues.last_seen < ${now() - DAY}`
  const atStart = { [MARKS.roomy]: await excess(MARKS.roomy), [MARKS.tight]: await excess(MARKS.tight) }
  let freed = 0
  let hasSkipped = false

  function isNeeded(mark: number): boolean {
    hasSkipped ||= freed >= atStart[mark]!
    return !hasSkipped
  }

  async function drop(mark: number, find: () => Promise<Candidate[]>, size: number, piece: Piece<number[]>) {
    if (!isNeeded(mark)) return
    let queue: Candidate[] = []
    let mayBeMore = true
    for (let bytes = await excess(mark); bytes > 0 && !stopping?.aborted; bytes = await excess(mark)) {
      if (queue.length === 0 && mayBeMore) {
        queue = await find()
        mayBeMore = queue.length === CANDIDATES_PER_SCAN
      }
      if (queue.length === 0) return
      let count = 0
      // At least a piece, since a few rows may free no page.
      while (count < queue.length && (bytes > 0 || count < size)) bytes -= queue[count++]!.bytes
      const going = queue.splice(0, count)
      await inSteps(context, chunks(idsOf(going), size), piece)
      for (const candidate of going) freed += candidate.bytes
    }
  }

  const dropReports = (mark: number, find: (db: Db) => Promise<Candidate[]>) =>
    drop(mark, () => find(store.jobScan), REPORTS_PER_PIECE, deleteReports)
  const dropIssues = (mark: number, which: Expression<SqlBool>) =>
    drop(
      mark,
      () => stalestIssues(store.jobScan, which),
      ISSUES_PER_PIECE,
      (tx, ids, announce) => deleteIssues(tx, ids, which, announce),
    )
  async function shorten(expire: Expire, days: number): Promise<void> {
    if (days < config.retentionDays && isNeeded(MARKS.tight) && (await excess(MARKS.tight)) > 0)
      await expire(context, days)
  }

  await dropReports(MARKS.roomy, spareReports)
  await dropIssues(MARKS.roomy, isNoise)
  await drop(MARKS.tight, () => staleMissingMaps(store.jobScan), LISTS_PER_PIECE, deleteMissingMaps)
  await drop(MARKS.tight, () => longTagLists(store.jobScan), LISTS_PER_PIECE, deleteLongTagLists)
  await shorten(expireTimings, TIMING_DAYS.first)
  await shorten(expireMaps, IDLE_MAP_DAYS)
  await dropReports(MARKS.tight, (db) => lastReports(db, sql`(issues.count = 1 or issues.status <> 'open')`))
  await dropIssues(MARKS.tight, isClosed)
  await shorten(expireTimings, TIMING_DAYS.last)
  await dropReports(MARKS.tight, (db) => lastReports(db, sql`true`))
  return hasSkipped && (await excess(MARKS.tight)) > 0
}

import { sql, type Expression, type SqlBool } from 'kysely'
import { isProduction } from '../../platform/environments.ts'
import { deleteIssues, deleteReports, ISSUES_PER_PIECE, REPORTS_PER_PIECE } from '../../issues/remove.ts'
import { IS_TRIAGED } from '../../issues/triage/triaged.ts'
import { deleteLatest } from '../../issues/users/latest.ts'
import type { Context } from '../../platform/context.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { idsOf, inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { deleteMaps, expireUnnamed, servesProduction } from '../../releases/expire.ts'
import { expireVisits } from '../../releases/expire-visits.ts'
import type { UploadedRelease } from '../../releases/map-use.ts'
import { DAY, MINUTE } from '../../time/units.ts'
import {
  CANDIDATES_PER_SCAN,
  lastReports,
  oldestLatestReports,
  spareReports,
  spareUploads,
  stalestIssues,
  type Candidate,
} from './candidates.ts'

const MAP_IN_USE_FOR = 30 * DAY
const BUILD_TIME = 10 * MINUTE
const KEPT_TIMING_DAYS = 7
/** Any page can invent a name, and a query can list only so many. */
const MAX_PRODUCTION_NAMES = 1000

export interface Shortage {
  /** About how much to delete. */
  bytes: number
  /** The projects that may lose more than their unused maps. */
  projects: string[]
  /** Asked before each step, since what a deletion frees is only estimated. */
  isOver(): Promise<boolean>
}

/** Deletes the projects' timings that are older than so many days. */
export type ExpireTimings = (context: Context, days: number, projects: string[]) => Promise<void>

/**
 * Deletes data in the `order` below, and says whether it found any. Data that arrives meanwhile is left for the next
 * call, so that a flood loses its own reports rather than data that comes later in the order.
 */
export async function makeRoom(context: Context, expireTimings: ExpireTimings, shortage: Shortage): Promise<boolean> {
  const { store, config, now } = context
  const scan = store.jobScan
  let wanted = shortage.bytes
  let wasScanFull: boolean

  function takeWanted<Item extends Candidate>(candidates: Item[]): Item[] {
    wasScanFull = candidates.length === CANDIDATES_PER_SCAN
    let count = 0
    while (wanted > 0 && count < candidates.length) wanted -= candidates[count++]!.bytes
    return candidates.slice(0, count)
  }

  const inProjects = sql`issues.project in (${sql.join(['', ...shortage.projects])})`
  const mayLose = ({ project }: UploadedRelease): boolean => shortage.projects.includes(project)

  async function dropUnusedMaps(): Promise<void> {
    const usedBefore = now() - MAP_IN_USE_FOR
    const unused = (await spareUploads(scan)).filter(({ usedAt }) => usedAt < usedBefore)
    // The large projects' come first, and within those the previews'.
    const rank = (upload: UploadedRelease): number => (mayLose(upload) ? 0 : 2) + Number(servesProduction(upload))
    await deleteMaps(context, takeWanted(unused.sort((one, other) => rank(one) - rank(other))))
    if (wanted > 0)
      await expireUnnamed(context, { builtBefore: Number.MAX_SAFE_INTEGER, usedBefore, buildTime: BUILD_TIME })
  }
  async function dropPreviewMaps(): Promise<void> {
    const previews = (await spareUploads(scan)).filter((upload) => mayLose(upload) && !servesProduction(upload))
    await deleteMaps(context, takeWanted(previews))
  }
  async function dropReports(find: typeof spareReports, issues: Expression<SqlBool>): Promise<void> {
    const ids = idsOf(takeWanted(await find(scan, sql`${inProjects} and ${issues}`)))
    await inSteps(context, chunks(ids, REPORTS_PER_PIECE), deleteReports)
  }
  async function dropLatestReports(): Promise<void> {
    const ids = idsOf(takeWanted(await oldestLatestReports(scan, shortage.projects)))
    await inSteps(context, chunks(ids, REPORTS_PER_PIECE), deleteLatest)
  }
  async function dropIssues(issues: Expression<SqlBool>): Promise<void> {
    const ids = idsOf(takeWanted(await stalestIssues(scan, sql`${inProjects} and ${issues}`)))
    await inSteps(context, chunks(ids, ISSUES_PER_PIECE), (tx, some, announce) =>
      deleteIssues(tx, some, issues, announce),
    )
  }

  const production = sql.join(await productionNames(scan))
  const isMinor = sql`(issues.noise is not null or issues.environment not in (${production}))`
  const order = [
    dropUnusedMaps,
    () => dropReports(spareReports, sql`true`),
    dropLatestReports,
    () => dropIssues(sql`${isMinor} and not ${IS_TRIAGED}`),
    dropPreviewMaps,
    () => expireTimings(context, KEPT_TIMING_DAYS, shortage.projects),
    () => expireVisits(context, KEPT_TIMING_DAYS, shortage.projects),
    () => dropReports(lastReports, sql`true`),
    () => dropIssues(sql`${IS_TRIAGED} and issues.last_seen < ${now() - config.retentionDays * DAY}`),
  ]
  for (const step of order) {
    // A step is repeated only if its scan was cut short. Otherwise a trickle of new reports would keep it going for ever.
    do {
      if (wanted <= 0 || context.stopping?.aborted || (await shortage.isOver())) return wanted < shortage.bytes
      wasScanFull = false
      await step()
    } while (wasScanFull)
  }
  return wanted < shortage.bytes
}

async function productionNames(scan: Db): Promise<string[]> {
  const oldestFirst = await scan
    .selectFrom('issues')
    .select('environment')
    .groupBy('environment')
    .orderBy(({ fn }) => fn.min('id'))
    .execute()
  const names = oldestFirst.map(({ environment }) => environment).filter(isProduction)
  return ['production', ...names.slice(0, MAX_PRODUCTION_NAMES)]
}

import { formatBytes, type DiskUse } from '@vue-witness/protocol'
import pLimit from 'p-limit'
import { z } from 'zod'
import { isProduction } from '../../platform/environments.ts'
import type { Context } from '../../platform/context.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { createRateLimit } from '../../platform/http/rate-limit.ts'
import { route } from '../../platform/http/route.ts'
import type { NewNotice, Notify } from '../../platform/notices.ts'
import type { Part } from '../../platform/part.ts'
import type { CheckDiskSpace } from '../../releases/add-content.ts'
import { MINUTE, SECOND } from '../../time/units.ts'
import { largeProjects } from './candidates.ts'
import { settleLimit } from './limit.ts'
import { makeRoom, type ExpireTimings } from './make-room.ts'
import { createGauge, lowFreeSpace } from './measure.ts'
import { deletingNotice, lowVolumeNotice, RAISE_INTERVAL, refusingNotice } from './notices.ts'
import { MARGIN, MARKS, type Usage } from './usage.ts'

/** While requests come in, the data is measured this often. */
const MEASURE_INTERVAL = SECOND / 4
/** Searching for data to delete is costly. So while the data stays near the limit, a trim waits for this growth or time. */
const TRIM_AGAIN = { growth: 0.01, pause: 5 * MINUTE }
/** PostgreSQL's files hold free space too, so they are allowed nearer to the limit than the data. */
const FULL_FILES = 0.98
const RETRY_SECONDS = 60

/** A report that would be stored. */
export interface Addition {
  project: string
  environment: string
  isNewIssue?: boolean
}

export interface Disk extends Part {
  /** Gives a 503 if there is no room for this report or, with no argument, for any report or timing. */
  refusal(addition?: Addition): HttpError | undefined
  checkDiskSpace: CheckDiskSpace
  /** Measures the data, and tells the team of refusals and of a volume that is nearly full. */
  watch(): Promise<void>
  /** Deletes data if it is near the limit. */
  trim(): Promise<void>
}

/** These come from parts that intake may not import. */
interface Dependencies {
  notify: Notify
  mailFolder: string
  expireTimings: ExpireTimings
}

/** Keeps the data within `diskLimit`: by deleting what is least useful, and then by refusing more. */
export async function createDisk(context: Context, { notify, mailFolder, expireTimings }: Dependencies): Promise<Disk> {
  const { store, now, fail, stopping } = context
  const gauge = createGauge(context, mailFolder)
  const limit = await settleLimit(context, gauge, notify)
  const room = limit === 0 ? Infinity : limit - gauge.reserved
  const exactFrom = room * (MARKS.delete - MARGIN)
  const oneAtATime = pLimit(1)

  let usage = await gauge.measure(exactFrom)
  let measuredAt = performance.now()
  let measuring: Promise<void> | undefined
  // Files that were over a lowered limit won't shrink, but their free space can still be used.
  const excessAtStart = usage.taken > room ? usage.taken - room * MARKS.delete : 0
  /** The large projects. Until the first trim has found them, every project counts as large. */
  let large: string[] | undefined
  let lastTrim: (Usage & { at: number }) | undefined
  /** The notice of the last refusal, until `watch` has raised it. */
  let refusalNotice: NewNotice | undefined
  const notices = createRateLimit(1, RAISE_INTERVAL, now)

  const isFull = (): boolean => usage.used >= room * MARKS.refuseAll || usage.taken - excessAtStart >= room * FULL_FILES
  const isNearlyFull = (bytes = 0): boolean => usage.used + bytes >= room * MARKS.refuseLarge
  const isLarge = (project?: string): boolean => !project || !large || large.includes(project)

  async function measure(isFresh?: boolean): Promise<void> {
    measuredAt = performance.now()
    usage = await gauge.measure(exactFrom, isFresh)
  }

  function refuse(what: string): HttpError {
    refusalNotice = refusingNotice(limit, isFull(), store.dialect)
    const message = `The data has reached its limit of ${formatBytes(limit)} (diskLimit), so ${what} are refused.`
    return new HttpError(503, 'disk_limit', message, RETRY_SECONDS)
  }

  function refusal(addition?: Addition): HttpError | undefined {
    if (limit > 0 && !stopping?.aborted && performance.now() - measuredAt > MEASURE_INTERVAL)
      measuring ??= measure()
        .catch(fail)
        .finally(() => (measuring = undefined))
    if (isFull()) return refuse('reports and timings')
    if (!addition || !isNearlyFull() || !isLarge(addition.project)) return undefined
    if (!isProduction(addition.environment)) return refuse('reports from outside production')
    return addition.isNewIssue ? refuse('new issues') : undefined
  }

  /** Deletes until the data, with `incoming` bytes more, is below the marks or nothing more can go. */
  async function deleteExcess(incoming = 0): Promise<void> {
    const isBelow = (mark: number) => measure(true).then(() => usage.used + incoming <= room * mark)
    for (let hasDeleted = true; hasDeleted && !stopping?.aborted && !(await isBelow(MARKS.delete));) {
      await raise(deletingNotice(limit))
      large = await largeProjects(store.jobScan)
      const deleteFrom = (projects: string[], mark: number) =>
        makeRoom(context, expireTimings, {
          projects,
          bytes: usage.used + incoming - room * (mark - MARGIN),
          isOver: () => isBelow(mark),
        })
      hasDeleted = await deleteFrom(large, MARKS.delete)
      // `incoming` is left out, so that an upload never makes the small projects lose data.
      if (!hasDeleted && usage.used > room * MARKS.deleteAll)
        hasDeleted = await deleteFrom(await context.projects.names(), MARKS.deleteAll)
    }
  }

  async function trim(): Promise<void> {
    const hasGrown = (figure: keyof Usage): boolean =>
      usage[figure] > room * MARKS.delete &&
      (!lastTrim ||
        usage[figure] > lastTrim[figure] + room * TRIM_AGAIN.growth ||
        Math.abs(now() - lastTrim.at) > TRIM_AGAIN.pause)
    if (!hasGrown('used') && !hasGrown('taken')) return
    const at = now()
    await oneAtATime(deleteExcess)
    // A vacuum is slow, so it comes after the measurement that ends the refusals.
    await gauge.reclaim?.()
    lastTrim = { ...usage, at }
  }

  async function checkDiskSpace(bytes: number, project?: string): Promise<void> {
    if (limit === 0) return
    await measure()
    if (isNearlyFull(bytes)) await oneAtATime(deleteExcess, bytes).then(gauge.reclaim)
    if ((isNearlyFull(bytes) && isLarge(project)) || Math.max(usage.used, usage.taken - excessAtStart) + bytes > room)
      throw refuse('uploads')
  }

  async function raise(notice: NewNotice): Promise<void> {
    if (!notices(notice.title)) await notify(notice)
  }

  async function watch(): Promise<void> {
    const freeBytes = await lowFreeSpace(context)
    if (freeBytes !== undefined) await raise(lowVolumeNotice(freeBytes))
    if (limit === 0) return
    await measure()
    // A refusal is told even if there is room again by now.
    const notice = isNearlyFull() || isFull() ? refusingNotice(limit, isFull(), store.dialect) : refusalNotice
    refusalNotice = undefined
    if (notice) await raise(notice)
  }

  const diskRoute = route({
    method: 'GET',
    path: '/api/disk',
    access: 'admin',
    summary: 'Read how much of the disk limit is used',
    response: z.object({ usedBytes: z.number(), limitBytes: z.number().nullable() }) satisfies z.ZodType<DiskUse>,
    async handle() {
      await measure(true)
      return { usedBytes: usage.used + gauge.reserved, limitBytes: limit || null }
    },
  })

  return { routes: [diskRoute], refusal, checkDiskSpace, watch, trim, close: async () => measuring }
}

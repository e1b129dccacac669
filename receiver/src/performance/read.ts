import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql, type RawBuilder } from 'kysely'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db } from '../platform/storage/store.ts'
import type { Series } from '../platform/storage/tables/performance.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { compareVersions } from '../releases/version.ts'
import { DAY, HOUR } from '../time/units.ts'
import { decodeSketch } from './sketch.ts'
import type { Measurement } from './tally.ts'

const SERIES_PER_PAGE = 5000
const SERIES_PER_STEP = 50
const TALLIES_PER_TURN = 500

/** The hours that start at or after `from` and before `to`. */
export interface Period {
  from: number
  to: number
}

export interface Selection extends Period, Partial<Series> {
  project: string
  environment: string
}

export type StoredMeasurement = Measurement & { start: number }

/**
 * The tallies that cover a selection exactly once, none longer than `longest`. They are read in short steps, so that
 * reports are taken in between, and memory does not grow with the period.
 */
export async function* readMeasurements(
  scan: Db,
  selection: Selection,
  longest: number = DAY,
): AsyncGenerator<StoredMeasurement> {
  for await (const series of readSeries(scan, selection)) {
    const byKey = new Map(series.map((row) => [row.key, row]))
    for (const range of rangesOf(selection, longest)) {
      const rows = await scan
        .selectFrom('performance_tallies')
        .selectAll()
        .where('series', 'in', [...byKey.keys()])
        .where('span', '=', range.span)
        .where('start', '>=', range.from)
        .where('start', '<', range.to)
        .execute()
      for (const [index, row] of rows.entries()) {
        if (index % TALLIES_PER_TURN === 0) await nextTurn()
        const { environment, release, route, metric, name } = byKey.get(row.series)!
        const { start, count, total } = row
        yield { environment, release, route, metric, name, start, count, total, sketch: decodeSketch(row.sketch) }
      }
    }
  }
}

async function* readSeries(scan: Db, { from, to, project, environment, release, route, metric, name }: Selection) {
  for (let after = ''; ;) {
    const page = await scan
      .selectFrom('performance_series')
      .selectAll()
      .where((eb) => eb.and({ project, environment, release, route, metric, name }))
      .where('key', '>', after)
      .where(isMeasured({ from, to }))
      .orderBy('key')
      .limit(SERIES_PER_PAGE)
      .execute()
    yield* chunks(page, SERIES_PER_STEP)
    if (page.length < SERIES_PER_PAGE) return
    after = page.at(-1)!.key
  }
}

/** Each release leaves its series behind, so most of them have nothing in a short period. */
function isMeasured({ from, to }: Period): RawBuilder<boolean> {
  return sql`exists (
    select 1 from performance_tallies where series = key and span = ${HOUR} and start >= ${from} and start < ${to})`
}

/** Whole days where they fit, and hours at both ends. */
function rangesOf({ from, to }: Period, longest: number): (Period & { span: number })[] {
  const days = { span: DAY, from: Math.ceil(from / DAY) * DAY, to: Math.floor(to / DAY) * DAY }
  if (longest < DAY || days.from >= days.to) return [{ span: HOUR, from, to }]
  return [{ span: HOUR, from, to: days.from }, days, { span: HOUR, from: days.to, to }]
}

/**
 * The releases that were measured in a period, the last to go live first. Timings arrive late, when a page is left, so
 * they order only the releases that have no other record.
 */
export async function measuredReleases(db: Db, { project, environment, from, to }: Selection): Promise<string[]> {
  const named = sql`from releases where project = ${project} and name = release`
  const { rows } = await sql<{ release: string }>`
    select release from performance_series
    where project = ${project} and environment = ${environment} and release <> ''
    group by release
    having count(*) filter (where ${isMeasured({ from, to })}) > 0
    order by coalesce(
      (select live_at ${named} and environment = ${environment}),
      (select min(releases.created_at) ${named} and environment in (${environment}, ${EVERY_ENVIRONMENT})),
      min(created_at)
    ) desc, release desc`.execute(db)
  return rows.map(({ release }) => release).sort((one, other) => compareVersions(other, one))
}

export async function measuredEnvironments(db: Db, project: string): Promise<string[]> {
  const rows = await db
    .selectFrom('performance_series')
    .select('environment')
    .distinct()
    .where('project', '=', project)
    .execute()
  return rows.map(({ environment }) => environment).sort()
}

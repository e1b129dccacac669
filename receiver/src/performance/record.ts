import { NAMED_METRICS } from '@vue-witness/protocol'
import { groupBy } from '../collections/group-by.ts'
import { groupOf } from '../platform/environments.ts'
import { insertRows } from '../platform/storage/bulk.ts'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db } from '../platform/storage/store.ts'
import type { LabelKind, Series } from '../platform/storage/tables/performance.ts'
import { shortHash } from '../text/short-hash.ts'
import { DAY, HOUR } from '../time/units.ts'
import { admitLabels, OTHER, type CapScope } from './caps.ts'
import { addToEncoded } from './sketch.ts'
import { addTo, combinerOf, type Measurement } from './tally.ts'

type BySeries = Map<string, Measurement>

/** Adds one project's measurements to the hour and the day of their arrival. */
export async function recordMeasurements(tx: Db, project: string, sent: Measurement[], now: number): Promise<void> {
  for (const [group, own] of groupBy(sent, ({ environment }) => groupOf(environment)))
    await addSeries(tx, project, await withinCaps(tx, { project, group }, own, now), now)
}

async function addSeries(tx: Db, project: string, series: BySeries, now: number): Promise<void> {
  for (const part of chunks([...series])) {
    const rows = part.map(([key, { environment, release, route, metric, name }]) => {
      return { key, project, environment, release, route, metric, name, created_at: now }
    })
    await insertRows(tx, 'performance_series', rows, 'on conflict do nothing')
    for (const span of [HOUR, DAY]) await addTallies(tx, new Map(part), span, now - (now % span))
  }
}

/** What is over a cap is still counted, under `(other)`. */
async function withinCaps(tx: Db, scope: CapScope, sent: Measurement[], now: number): Promise<BySeries> {
  const { project, group } = scope
  const measurements = [...bySeries(project, sent).values()]

  async function cap(kind: LabelKind, field: Exclude<keyof Series, 'metric'>, among: Measurement[]): Promise<void> {
    const labelled = among.filter((item) => item[field])
    const values = labelled.map((item) => item[field])
    const admitted = await admitLabels(tx, scope, kind, values, now)
    for (const item of labelled) if (!admitted.has(item[field])) item[field] = OTHER
  }

  if (group !== 'production') await cap('environment', 'environment', measurements)
  for (const field of ['release', 'route'] as const) await cap(field, field, measurements)
  for (const metric of NAMED_METRICS) {
    const ofMetric = measurements.filter((item) => item.metric === metric)
    await cap(metric, 'name', ofMetric)
  }

  const series = bySeries(project, measurements)
  const admitted = await admitLabels(tx, scope, 'series', [...series.keys()], now)
  if (admitted.size === series.size) return series
  const folded = [...series].map(([key, item]) =>
    admitted.has(key) ? item : { ...item, release: OTHER, route: item.route && OTHER, name: item.name && OTHER },
  )
  return bySeries(project, folded)
}

function bySeries(project: string, measurements: Measurement[]): BySeries {
  const sums: BySeries = new Map()
  for (const item of measurements) {
    addTo(sums, [project, item.environment, item.release, item.route, item.metric, item.name].join('\0'), item)
  }
  const hash = (identity: string): string => shortHash(identity).slice(0, 16)
  return new Map([...sums].map(([identity, sum]) => [hash(identity), sum]))
}

async function addTallies(tx: Db, added: BySeries, span: number, start: number): Promise<void> {
  const stored = await tx
    .selectFrom('performance_tallies')
    .select(['series', 'count', 'total', 'sketch'])
    .where('series', 'in', [...added.keys()])
    .where((eb) => eb.and({ span, start }))
    .execute()
  const before = new Map(stored.map((row) => [row.series, row]))
  const rows = [...added].map(([series, item]) => {
    const { count = 0, total = 0, sketch = Buffer.alloc(0) } = before.get(series) ?? {}
    const merged = addToEncoded(sketch, item.sketch, combinerOf(item))
    return { series, span, start, count: count + item.count, total: total + item.total, sketch: merged }
  })
  const takeNew = 'count = excluded.count, total = excluded.total, sketch = excluded.sketch'
  await insertRows(tx, 'performance_tallies', rows, `on conflict (series, span, start) do update set ${takeNew}`)
}

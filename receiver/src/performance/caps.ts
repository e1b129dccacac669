import { sql } from 'kysely'
import type { EnvironmentGroup } from '../platform/environments.ts'
import { insertRows } from '../platform/storage/bulk.ts'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db } from '../platform/storage/store.ts'
import type { LabelKind } from '../platform/storage/tables/performance.ts'
import { DAY, startOfHour } from '../time/units.ts'

/** Stands for every name past a cap. */
export const OTHER = '(other)'

/** A name gives up its place after this long unused, so that old releases and junk never keep new names out. */
export const LABEL_LIFETIME = DAY

/** Distinct names in use, for each group of a project's environments. `series` counts their combinations. */
export const CAPS: Record<LabelKind, number> = {
  environment: 20,
  release: 50,
  route: 200,
  request: 300,
  server: 300,
  step: 100,
  series: 20_000,
}

export interface CapScope {
  project: string
  group: EnvironmentGroup
}

/** Gives the values that are already in use or fit under the cap. It counts rows, so the caps hold across receivers. */
export async function admitLabels(
  tx: Db,
  { project, group }: CapScope,
  labels: LabelKind,
  values: string[],
  now: number,
): Promise<Set<string>> {
  const kind = group === 'production' ? labels : (`${labels} of ${group}` as const)
  const hour = startOfHour(now)
  const wanted = [...new Set(values)]
  const inUse = tx
    .selectFrom('performance_labels')
    .where((eb) => eb.and({ project, kind }))
    .where('last_hour', '>=', hour - LABEL_LIFETIME)

  const lastHours = new Map<string, number>()
  for (const part of chunks(wanted)) {
    const rows = await inUse.select(['value', 'last_hour']).where('value', 'in', part).execute()
    for (const row of rows) lastHours.set(row.value, row.last_hour)
  }

  const admitted = [...lastHours.keys()]
  if (admitted.length < wanted.length) {
    const { used } = await inUse.select(sql<number>`count(*)`.as('used')).executeTakeFirstOrThrow()
    admitted.push(...wanted.filter((value) => !lastHours.has(value)).slice(0, Math.max(CAPS[labels] - used, 0)))
  }

  const rows = admitted
    .filter((value) => (lastHours.get(value) ?? 0) < hour)
    .map((value) => ({ project, kind, value, last_hour: hour }))
  const renew = 'on conflict (project, kind, value) do update set last_hour = excluded.last_hour'
  await insertRows(tx, 'performance_labels', rows, renew)
  return new Set(admitted)
}

import { groupBy } from '../../collections/group-by.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueTables } from '../../platform/storage/tables/issues.ts'
import { cut } from '../../text/clean.ts'
import { countOf, type Placement } from './entry.ts'

const MAX_MISSING_MAPS_PER_RELEASE = 200
const MAX_SCRIPT_LENGTH = 400

type MissingMapRow = IssueTables['missing_maps']

/** Counts, for each release, the reports from scripts that have no map. */
export async function countMissingMaps(tx: Db, placements: Placement[], now: number): Promise<void> {
  const byRelease = groupBy(
    placements,
    ({ issue, variant }) => `${issue.project}\0${issue.environment}\0${variant.release}`,
  )
  const missing: MissingMapRow[][] = []
  for (const group of byRelease.values()) {
    const { project, environment } = group[0]!.issue
    const release = group[0]!.variant.release ?? ''
    missing.push(await missingMapRows(tx, { project, environment, release }, group, now))
  }
  await insertRows(
    tx,
    'missing_maps',
    missing.flat(),
    `on conflict (project, environment, release, script)
     do update set count = missing_maps.count + excluded.count, last_seen = excluded.last_seen`,
  )
}

export function scriptColumn(script: string): string {
  return cut(script, MAX_SCRIPT_LENGTH)
}

/** What to add for one release: to the scripts that it lists, and as many others as it has room for. */
async function missingMapRows(
  tx: Db,
  place: Pick<MissingMapRow, 'project' | 'environment' | 'release'>,
  placements: Placement[],
  now: number,
): Promise<MissingMapRow[]> {
  const counts = new Map<string, number>()
  for (const { entries } of placements) {
    for (const [{ missingMaps }, group] of groupBy(entries, ({ analysis }) => analysis)) {
      const count = countOf(group)
      for (const script of missingMaps.map(scriptColumn)) counts.set(script, (counts.get(script) ?? 0) + count)
    }
  }
  if (counts.size === 0) return []

  const rows = await tx
    .selectFrom('missing_maps')
    .select('script')
    .where((eb) => eb.and(place))
    .execute()
  const listed = new Set(rows.map(({ script }) => script))
  for (const script of counts.keys()) if (listed.size < MAX_MISSING_MAPS_PER_RELEASE) listed.add(script)
  return [...listed]
    .filter((script) => counts.has(script))
    .map((script) => ({ ...place, script, count: counts.get(script)!, last_seen: now }))
}

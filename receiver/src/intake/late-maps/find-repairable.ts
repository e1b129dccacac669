import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'kysely'
import type { Scope } from '../../analysis/frames/artifacts/artifact.ts'
import { createArtifactFinder } from '../../analysis/frames/artifacts/find.ts'
import { readScriptUrl } from '../../analysis/stack/script-url.ts'
import type { StoredDiagnosis } from '../../issues/reports/stored.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import { storedArtifacts } from '../../releases/artifact-source.ts'

const IDS_PER_SCAN = 20_000
const REPORTS_PER_PAGE = 1000
/** A report's frames can take over 100 kB. */
const REPORTS_PER_READ = 50

/** The reports of a project, between two ids, that lacked a map when its maps were older than `generation`. */
export interface Search {
  project: string
  generation: number
  after: number
  upTo: number
}

/** Yields pages of the ids of the reports that now have a map, each with the id that the search has reached. */
export async function* findRepairable(
  store: Store,
  search: Search,
): AsyncGenerator<{ ids: number[]; reached: number }> {
  const { project } = search
  const finder = createArtifactFinder(storedArtifacts(store))

  async function hasMap(scope: Scope, urls: string[]): Promise<boolean> {
    for (const url of urls) if ((await finder.find(scope, url)).artifact) return true
    return false
  }

  // Mostly there are only the reports of the last seconds to look at, which is not worth a thread.
  const isLongRange = search.upTo - search.after > REPORTS_PER_PAGE
  const db = isLongRange ? store.jobScan : store.db
  for await (const page of awaitingIds(db, search, isLongRange)) {
    const reports = await readMissing(db, page)
    const allScripts = new Set(reports.flatMap((report) => report.missingMaps))
    const fileNames = new Map([...allScripts].map((script) => [script, readScriptUrl(script).fileName]))
    const uploaded = await uploadedNames(db, project, [...new Set(fileNames.values())])
    const debugIds = await uploadedDebugIds(
      db,
      project,
      reports.flatMap((report) => report.missingDebugIds),
    )

    const ids: number[] = []
    for (const { id, environment, release, missingMaps, missingDebugIds } of reports) {
      await nextTurn()
      const scripts = missingMaps.filter((script) => uploaded.has(fileNames.get(script)!))
      const needsQuery = scripts.some((script) => uploaded.get(fileNames.get(script)!))
      const urls = needsQuery ? await wholeUrls(store.db, id, scripts) : scripts
      if (
        missingDebugIds.some((debugId) => debugIds.has(debugId)) ||
        (await hasMap({ project, environment, release }, urls))
      )
        ids.push(id)
    }
    yield { ids, reached: page.at(-1)! }
  }
  if (isLongRange) yield { ids: [], reached: search.upTo }
}

/** The projects with reports that their newest maps have yet to be tried on. */
export async function projectsUnderRepair(db: Db): Promise<string[]> {
  const rows = await db
    .selectFrom('map_generations as maps')
    .select('project')
    .where((eb) =>
      eb.exists(
        eb
          .selectFrom('reports')
          .select('id')
          .whereRef('reports.project', '=', 'maps.project')
          .whereRef('awaiting_maps_since', '<', 'generation')
          // An expression keeps the planner on the index of reports that await maps.
          .whereRef(sql`reports.id + 0`, '>', 'checked_up_to'),
      ),
    )
    .execute()
  return rows.map(({ project }) => project)
}

/**
 * The file names that the project has uploaded, among these. Each maps to whether an upload's path has a query string.
 */
async function uploadedNames(db: Db, project: string, names: string[]): Promise<Map<string, boolean>> {
  const uploaded = new Map<string, boolean>()
  for (const some of chunks(names)) {
    const rows = await db
      .selectFrom('artifacts')
      .crossJoin('releases')
      .select(['file_name', sql<number>`count(*) filter (where path like '%?%')`.as('with_query')])
      .where('file_name', 'in', some)
      .whereRef('releases.id', '=', 'release_id')
      .where('project', '=', project)
      .groupBy('file_name')
      .execute()
    for (const row of rows) uploaded.set(row.file_name, row.with_query > 0)
  }
  return uploaded
}

async function uploadedDebugIds(db: Db, project: string, debugIds: string[]): Promise<Set<string | null>> {
  const uploaded = new Set<string | null>()
  for (const some of chunks([...new Set(debugIds)])) {
    const rows = await db
      .selectFrom('artifacts')
      .crossJoin('releases')
      .select('debug_id')
      .distinct()
      .where('debug_id', 'in', some)
      .whereRef('releases.id', '=', 'release_id')
      .where('project', '=', project)
      .execute()
    for (const row of rows) uploaded.add(row.debug_id)
  }
  return uploaded
}

/** The scripts' URLs with their query strings, which the frames have and `missingMaps` does not. */
async function wholeUrls(db: Db, id: number, scripts: string[]): Promise<string[]> {
  const row = await db.selectFrom('reports').select('diagnosis').where('id', '=', id).executeTakeFirst()
  if (!row) return []
  const { frames, causeFrames }: StoredDiagnosis = JSON.parse(row.diagnosis)
  const files = new Set([frames, ...causeFrames].flat().map(({ file }) => file ?? ''))
  return [...files].filter((file) => scripts.includes(readScriptUrl(file).address))
}

async function* awaitingIds(
  db: Db,
  { project, generation, after, upTo }: Search,
  isLongRange: boolean,
): AsyncGenerator<number[]> {
  // An expression keeps the planner off the project's index, which has every report that awaits maps.
  const projectColumn = isLongRange ? sql`project` : sql`project || ''`
  for (;;) {
    const rows = await db
      .selectFrom('reports')
      .select('id')
      .where(projectColumn, '=', project)
      .where('awaiting_maps_since', '<', generation)
      .where('id', '>', after)
      .where('id', '<=', upTo)
      .orderBy('id')
      .limit(IDS_PER_SCAN)
      .execute()
    yield* chunks(idsOf(rows), REPORTS_PER_PAGE)
    if (rows.length < IDS_PER_SCAN) return
    after = rows.at(-1)!.id
  }
}

/** What each of these reports lacks. */
async function readMissing(db: Db, ids: number[]) {
  const reports = []
  for (const some of chunks(ids, REPORTS_PER_READ)) {
    const rows = await db
      .selectFrom('reports')
      .innerJoin('variants', 'variants.id', 'reports.variant_id')
      .innerJoin('issues', 'issues.id', 'variants.issue_id')
      .select(['reports.id', 'environment', 'release', 'diagnosis'])
      .where('reports.id', 'in', some)
      .orderBy('reports.id')
      .execute()
    for (const { diagnosis, ...row } of rows) {
      const { missingMaps, missingDebugIds = [] }: StoredDiagnosis = JSON.parse(diagnosis)
      reports.push({ ...row, missingMaps, missingDebugIds })
    }
    await nextTurn()
  }
  return reports
}

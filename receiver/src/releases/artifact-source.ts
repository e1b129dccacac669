import { sql, type InferResult, type RawBuilder } from 'kysely'
import { MANY_NAMESAKES, type Artifact, type ArtifactSource } from '../analysis/frames/artifacts/artifact.ts'
import { groupBy } from '../collections/group-by.ts'
import { chunks } from '../platform/storage/chunks.ts'
import type { Db, Store } from '../platform/storage/store.ts'
import { createWorkQueue } from '../platform/work-queue.ts'
import { latestUploads, nearestUpload, ownReleases } from './nearest.ts'
import { withDistinctPaths } from './paths.ts'

const NEAR_ARTIFACTS = 5
/** Past this many, names are read one at a time. */
const MOST_ROWS_AT_ONCE = 500
const COLUMNS = [
  'artifacts.id',
  'release_id',
  'output_folder',
  'path',
  'file_name',
  'script_hash',
  'map_hash',
  'hints',
  'debug_id',
  'environment',
  'name',
] as const

function artifactsOf(db: Db, project: string) {
  return (
    db
      .selectFrom('artifacts')
      // SQLite keeps to the order of a cross join. It would otherwise go through all of a project's releases.
      .crossJoin('releases')
      .whereRef('releases.id', '=', 'artifacts.release_id')
      .where('project', '=', project)
      .select(COLUMNS)
  )
}

type Row = InferResult<ReturnType<typeof artifactsOf>>[number]

/**
 * A report can name any script, release and environment, so no answer reads more than a few releases. Uploads with no
 * release share one, which grows until they expire.
 */
export function storedArtifacts({ db }: Store): ArtifactSource {
  const newestFirst = (project: string) => artifactsOf(db, project).orderBy('artifacts.id', 'desc')
  /** By project: the file names that have been asked for since its last query began. */
  const pending = new Map<string, { names: Set<string>; rows: Promise<Map<string, Row[]> | undefined> }>()
  const queue = createWorkQueue(1)
  /** How many queries each report, or each group of names, has asked for. */
  const queries = new WeakMap<object, number>()

  /** Reads all the names that are requested in this tick. Gives `undefined` if they match too many rows. */
  async function findNamed(project: string, names: Set<string>): Promise<Map<string, Row[]> | undefined> {
    await new Promise((resolve) => process.nextTick(resolve))
    pending.delete(project)
    const rows: Row[] = []
    for (const some of chunks([...names])) {
      rows.push(...(await artifactsOf(db, project).where('file_name', 'in', some).limit(MOST_ROWS_AT_ONCE).execute()))
      if (rows.length >= MOST_ROWS_AT_ONCE) return undefined
    }
    rows.sort((one, other) => other.id - one.id)
    return groupBy(rows, (row) => row.file_name)
  }

  /** One request can need hundreds of these queries, so the requester that has had the fewest goes first. */
  function enqueue<T>(requester: object, query: () => Promise<T>): Promise<T> {
    const earlier = queries.get(requester) ?? 0
    queries.set(requester, earlier + 1)
    return queue(-earlier, query)
  }

  return {
    // One report can name hundreds of scripts, so they share a query.
    async named(project, fileName) {
      const names = pending.get(project)?.names ?? new Set()
      if (names.size === 0) pending.set(project, { names, rows: findNamed(project, names) })
      names.add(fileName)
      const rows = await pending.get(project)!.rows
      if (rows) return list(rows.get(fileName)?.slice(0, MANY_NAMESAKES) ?? [])
      const newest = newestFirst(project).where('file_name', '=', fileName).limit(MANY_NAMESAKES)
      return list(await enqueue(names, () => newest.execute()))
    },

    async namedIn(scope, fileName) {
      const latest = inReleases(db, latestUploads(scope), fileName).limit(MANY_NAMESAKES)
      const own = await enqueue(scope, () => inReleases(db, ownReleases(scope), fileName).execute())
      return { own: list(own), latest: list(await enqueue(scope, () => latest.execute())) }
    },

    withDebugId: async (project, debugId) =>
      list(await newestFirst(project).where('debug_id', '=', debugId).limit(1).execute()),

    async near(scope) {
      const id = await enqueue(scope, () => nearestUpload(db, scope))
      if (id === undefined) return []
      const last = db.selectFrom('artifacts').select('id').where('release_id', '=', id).orderBy('id', 'desc')
      const some = newestFirst(scope.project).where('artifacts.id', 'in', last.limit(NEAR_ARTIFACTS))
      return list(await enqueue(scope, () => some.execute()))
    },

    async read(hash) {
      return (await db.selectFrom('contents').select('gzipped').where('hash', '=', hash).executeTakeFirst())?.gzipped
    },
  }
}

function inReleases(db: Db, ids: RawBuilder<number>, fileName: string) {
  return db
    .selectFrom('releases')
    .crossJoin('artifacts')
    .select(COLUMNS)
    .where(sql<boolean>`releases.id in (${ids})`)
    .whereRef('release_id', '=', 'releases.id')
    .where('file_name', '=', fileName)
    .orderBy('artifacts.id', 'desc')
}

function list(rows: Row[]): Artifact[] {
  return withDistinctPaths(rows).map((row) => ({
    id: row.id,
    path: row.path,
    debugId: row.debug_id ?? undefined,
    scriptHash: row.script_hash,
    mapHash: row.map_hash,
    hints: JSON.parse(row.hints),
    environment: row.environment || null,
    release: row.name || null,
  }))
}

import { createHash, randomBytes } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { sql } from 'kysely'
import { addToEncoded } from '../../receiver/src/performance/sketch.ts'
import { insertRows } from '../../receiver/src/platform/storage/bulk.ts'
import type { Db, Store } from '../../receiver/src/platform/storage/store.ts'
import { DAY, HOUR, startOfHour } from '../../receiver/src/time/units.ts'

export const ISSUES = 100_000
const USERS_OF_FIRST_ISSUE = 100_000
const RECEIPTS = 300_000
const RELEASES = 2000
const FILES_OF_LAST_RELEASE = 3000
const SERIES = 20_000
const TIMED_DAYS = 10

/** The report that every issue is a copy of. It has no map, and never will. */
export const TEMPLATE = {
  name: 'TypeError',
  message: "Cannot read properties of undefined (reading 'price')",
  stack: Array.from({ length: 6 }, (_, n) => `    at f (https://shop.example/app.js:1:${100 * (n + 1)})`).join('\n'),
  release: 'unmapped',
  location: 'https://shop.example/cart',
  userAgent: 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  user: { id: '1', email: 'user1@shop.example' },
  tags: { plan: 'pro', tenant: 'acme' },
  breadcrumbs: Array.from({ length: 15 }, (_, n) => ({ type: 'click', message: `button#step-${n} Go on` })),
}

/** Runs a statement in which the table `numbers` has `n` from 2 to `last`. */
export function withNumbers(tx: Db, last: number, statement: string): Promise<unknown> {
  const numbers = `with recursive numbers (n) as (select 2 union all select n + 1 from numbers where n < ${last})`
  return sql.raw(`${numbers} ${statement}`).execute(tx)
}

/** Multiplies the one issue in a database in SQL, as intake would take too long, and adds releases and timings. */
export async function seed(store: Store): Promise<void> {
  await store.writeLong(async (tx) => {
    await multiplyIssue(tx)
    await addReleases(tx)
    await addTimings(tx)
  })
  await settle(store)
}

/** Tells PostgreSQL of rows that were given their ids. */
export async function settle(store: Store): Promise<void> {
  if (store.dialect === 'sqlite') return
  for (const table of ['issues', 'variants', 'reports', 'releases'])
    await sql.raw(`select setval(pg_get_serial_sequence('${table}', 'id'), max(id)) from ${table}`).execute(store.db)
  await sql`vacuum analyze`.execute(store.scan)
}

async function multiplyIssue(tx: Db): Promise<void> {
  const issue =
    'project, environment, grouping_version, kind, level, status, count, users, last_release, stored_reports'
  const report = 'project, received_at, pinned, awaiting_maps_since, body, diagnosis'
  const seen = `first_seen - ${3 * DAY}, last_seen - cast(n as bigint) * 1000`
  for (const statement of [
    `insert into issues (id, fingerprint, title, file, first_release, first_seen, last_seen, ${issue})
      select n, 'f' || n, title || ' ' || n, 'src/Part' || n % 500 || '.vue', 'r' || n % ${RELEASES}, ${seen}, ${issue}
      from numbers cross join issues where id = 1`,
    `insert into variants (id, key, issue_id, release, count, first_seen, last_seen)
      select n, 'k' || n, n, release, count, ${seen} from numbers cross join variants where id = 1`,
    `insert into reports (id, uuid, variant_id, ${report})
      select n, 'u' || n, n, ${report} from numbers cross join reports where id = 1`,
    `insert into variant_facets select n, facet, value, count, null from numbers cross join variant_facets where variant_id = 1`,
    `insert into variant_tags select n, key, value, count, null from numbers cross join variant_tags where variant_id = 1`,
    `insert into variant_hours select n, hour, count from numbers cross join variant_hours where variant_id = 1`,
    `insert into variant_hours select n, hour - ${2 * DAY}, count from numbers cross join variant_hours where variant_id = 1`,
    `insert into variant_users select n, 'u' || n, ${Date.now()} from numbers`,
  ])
    await withNumbers(tx, ISSUES, statement)
  await withNumbers(
    tx,
    USERS_OF_FIRST_ISSUE,
    `insert into variant_users select 1, 'u' || n, ${Date.now()} from numbers`,
  )
  await withNumbers(
    tx,
    USERS_OF_FIRST_ISSUE,
    `insert into users (project, user_key, app_id, address)
      select 'default', 'u' || n, 'u' || n, 'user' || n || '@shop.example' from numbers`,
  )
  await withNumbers(
    tx,
    RECEIPTS,
    `insert into receipts (uuid, project, received_at) select 'a' || n, 'default', ${Date.now()} from numbers`,
  )
}

export function hashOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex')
}

/** Each has an `app.js`, and the last has thousands of other files. */
async function addReleases(tx: Db): Promise<void> {
  const now = Date.now()
  const last = RELEASES + 1
  await withNumbers(
    tx,
    last,
    `insert into releases (id, project, environment, name, created_at, uploaded_at)
      select n, 'default', 'production', 'r' || n, ${now}, ${now} + n from numbers`,
  )
  const gzipped = gzipSync(randomBytes(10_000))
  const files = Array.from({ length: RELEASES + FILES_OF_LAST_RELEASE }, (_, n) => ({
    release_id: Math.min(n + 2, last),
    path: n < RELEASES ? 'app.js' : `part${n}.js`,
    hash: hashOf(`${n}`),
  }))
  const contents = files.map(({ hash }) => ({ hash, size: 40_000, uploaded_at: now, gzipped }))
  await insertRows(tx, 'contents', contents)
  const rest = { output_folder: '', hints: '{"mapFolder":"","paths":{}}', uploaded_at: now }
  await insertRows(
    tx,
    'artifacts',
    files.map(({ hash, ...file }) => ({ ...file, file_name: file.path, script_hash: hash, map_hash: hash, ...rest })),
  )
}

/** As many series as the caps allow. Each page has had thousands of visitors a day. */
async function addTimings(tx: Db): Promise<void> {
  const sketchOf = (slots: number) =>
    addToEncoded(Buffer.alloc(0), new Map(Array.from({ length: slots }, (_, slot) => [slot, 3])), Math.max)
  const [visitors, values] = [sketchOf(4096), sketchOf(40)]
  const now = Date.now()
  const series = Array.from({ length: SERIES }, (_, n) => ({
    key: hashOf(`${n}`).slice(0, 16),
    project: 'default',
    environment: 'production',
    release: `r${n % 50}`,
    route: `/page${n % 200}`,
    metric: n < 200 ? ('view' as const) : n % 2 ? ('lcp' as const) : ('request' as const),
    name: n < 200 || n % 2 ? '' : `GET /api/${n % 300}`,
    created_at: now - TIMED_DAYS * DAY,
  }))
  await insertRows(tx, 'performance_series', series)
  const days = Array.from({ length: TIMED_DAYS }, (_, n) => ({ span: DAY, start: now - (now % DAY) - n * DAY }))
  for (const stretch of [{ span: HOUR, start: startOfHour(now) }, ...days]) {
    const rows = series.map(({ key, metric }) => {
      return { series: key, ...stretch, count: 120, total: 120, sketch: metric === 'view' ? visitors : values }
    })
    await insertRows(tx, 'performance_tallies', rows)
  }
}

// How quickly the dashboard's routes answer with a million reports in 10,000 issues, on SQLite.
import { DatabaseSync } from '@photostructure/sqlite'
import { launchChromium } from '../e2e/support/browser.ts'
import { startReceiver } from '../e2e/support/receiver.ts'
import { chunks } from '../receiver/src/platform/storage/chunks.ts'
import { sqliteFile } from '../receiver/src/platform/storage/sqlite.ts'
import { HOUR } from '../receiver/src/time/units.ts'

const ISSUES = 10_000
const RELEASES = 4
const REPORTS_PER_RELEASE = 25
const USERS_PER_RELEASE = 5
const USERS = 50_000
const ROUNDS = 100
const TARGET_MS = 100
const LIVE_ROUNDS = 20
const LIVE_TARGET_MS = 1000
const WORDS = ['cart', 'order', 'price', 'coupon', 'address', 'payment', 'stock', 'review', 'invoice', 'profile']
/** Every issue has had each plan in each release. */
const PLANS = ['free', 'team', 'pro']
const TENANTS = 2000
const LIST = '/api/projects/default/issues'

const spread = (round: number): number => 1 + ((round * 7919) % ISSUES)
const word = (round: number): string => WORDS[round % WORDS.length]!

/** Each view is timed from its first request to the end of its last, with the requests that its page makes. */
const VIEWS: Record<string, { hasTarget: boolean; paths(round: number): string[] }> = {
  'the list': { hasTarget: true, paths: (n) => listWith(`sort=${['lastSeen', 'firstSeen', 'count', 'users'][n % 4]}`) },
  'a search': {
    hasTarget: true,
    paths: (n) => listWith(`search=${n % 2 ? word(n) : `${word(n)}+${nameOf(spread(n))}`}`),
  },
  'an issue': {
    hasTarget: true,
    paths: (n) =>
      ['', '/chart?period=30d', '/reports', '/tags', '/history'].map((part) => `/api/issues/${spread(n)}${part}`),
  },
  'a common tag': { hasTarget: true, paths: (n) => listWith(`tag=plan:${PLANS[n % PLANS.length]}`) },
  'a rare tag': { hasTarget: true, paths: (n) => listWith(`tag=tenant:t${spread(n) % TENANTS}`) },
  'an assignee': { hasTarget: true, paths: (n) => listWith(`assignee=${n % 2 ? 'none' : 'ana@shop.example'}`) },
  'all projects': { hasTarget: true, paths: () => ['/api/issues?status=open', '/api/issue-counts'] },
  "a user's page": {
    hasTarget: true,
    paths: (n) => [`/api/projects/default/users/user${spread(n)}@shop.example/reports`],
  },
  'a release filter': { hasTarget: false, paths: (n) => listWith(`release=r${n % RELEASES}`) },
  'a user filter': { hasTarget: false, paths: (n) => listWith(`user=user${spread(n)}@shop.example`) },
}

function listWith(query: string): string[] {
  const text = /^(?:search|user)=(.*)/.exec(query)?.[1]
  const users = text ? [`/api/projects/default/users?search=${text}`] : []
  return [`${LIST}?status=open&${query}`, `/api/projects/default/issue-counts?${query}`, ...users]
}

/** Letters only, since grouping takes numbers in a message for ids. */
function nameOf(issue: number): string {
  return `${issue}`.replace(/\d/g, (digit) => 'ghijklmnop'[Number(digit)]!)
}

function firstReport(issue: number, release: number) {
  return {
    name: 'TypeError',
    message: `Cannot read properties of undefined (reading '${word(issue)}_${nameOf(issue)}')`,
    fingerprint: `${issue}`,
    release: `r${release}`,
    location: `https://shop.example/${word(issue + release)}`,
    userAgent: 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  }
}

/**
 * Multiplies each issue's first reports in SQL, as intake would take too long. The shape is the largest that a million
 * reports can have: every one is kept whole, and counted in an hour of its own.
 */
function multiply(file: string): void {
  const db = new DatabaseSync(file)
  const upTo = (last: number) =>
    `with recursive steps (n) as (select 1 union all select n + 1 from steps where n < ${last})`
  db.exec('pragma journal_mode = off; pragma synchronous = off')
  db.exec(`
    create temp table firsts as select * from reports order by variant_id;
    ${upTo(REPORTS_PER_RELEASE - 1)} insert into reports (project, uuid, variant_id, received_at, pinned, body, diagnosis, user_key, occurred_at)
      select project, printf('%02d-%08d', n, variant_id), variant_id, received_at, 0, body, diagnosis,
        '' || ((variant_id * 31 + 1 + n % ${USERS_PER_RELEASE}) % ${USERS}), received_at
      from steps cross join firsts;
    ${upTo(REPORTS_PER_RELEASE - 1)} insert or ignore into variant_hours
      select id, last_seen - last_seen % ${HOUR} - n * (1 + id % 24) * ${HOUR}, 1 from variants cross join steps;
    ${upTo(USERS_PER_RELEASE)} insert into variant_users
      select id, '' || ((id * 31 + n) % ${USERS}), last_seen from variants cross join steps;
    insert into users (project, user_key, app_id, address, name)
      select distinct 'default', user_key, user_key, 'user' || user_key || '@shop.example', 'User ' || user_key from variant_users;
    insert or ignore into latest_reports (project, user_key, variant_id, uuid, received_at, occurred_at, body)
      select project, user_key, variant_id, 'x' || uuid, received_at, occurred_at, body from reports where user_key is not null;
    insert into variant_tags select variants.id, 'plan', value, 8, null from variants cross join json_each('${JSON.stringify(PLANS)}') as plans;
    ${upTo(REPORTS_PER_RELEASE)} insert into variant_tags
      select id, 'tenant', printf('t%d', (id * 31 + n) % ${TENANTS}), 1, null from variants cross join steps;
    update issues set assignee = 'ana@shop.example' where id % 5 = 0;
    update variants set count = ${REPORTS_PER_RELEASE};
    update variant_facets set count = ${REPORTS_PER_RELEASE};
    update issues set count = ${RELEASES * REPORTS_PER_RELEASE}, stored_reports = ${RELEASES * REPORTS_PER_RELEASE},
      users = ${RELEASES * USERS_PER_RELEASE};`)
  const rows = (table: string) =>
    Number(db.prepare(`select count(*) as total from ${table}`).get().total).toLocaleString('en')
  console.log(
    `${rows('reports')} reports in ${rows('issues')} issues, ${rows('variant_users')} rows of users and ${rows('variant_tags')} of tags`,
  )
  db.close()
}

async function measure(
  name: string,
  rounds: number,
  target: number | undefined,
  run: (round: number) => Promise<unknown>,
): Promise<void> {
  const times: number[] = []
  for (let round = 0; round < rounds; round++) {
    const start = performance.now()
    await run(round)
    times.push(performance.now() - start)
  }
  times.sort((one, other) => one - other)
  const percentile = (rank: number): number => times[Math.ceil((rank / 100) * rounds) - 1]!
  const isMissed = target !== undefined && percentile(95) > target
  const verdict = target ? `${isMissed ? 'MISSES' : 'within'} the target of ${target} ms` : ''
  console.log(`${name.padEnd(17)} p50 ${percentile(50).toFixed(1)} ms, p95 ${percentile(95).toFixed(1)} ms  ${verdict}`)
  if (isMissed) process.exitCode = 1
}

const env = { WITNESS_NEW_ISSUES_PER_HOUR: `${2 * ISSUES}` }
const seeding = await startReceiver({ env })
for (let release = 0; release < RELEASES; release++) {
  const reports = Array.from({ length: ISSUES }, (_, issue) => ({
    ...firstReport(issue + 1, release),
    level: 'warning',
  }))
  for (const batch of chunks(reports, 100)) await seeding.send(batch)
}
await seeding.stop()
multiply(sqliteFile(seeding.dataDir))

const receiver = await startReceiver({ dataDir: seeding.dataDir, env })
for (const [name, { hasTarget, paths }] of Object.entries(VIEWS))
  await measure(name, ROUNDS, hasTarget ? TARGET_MS : undefined, (round) => Promise.all(paths(round).map(receiver.get)))

const browser = await launchChromium()
const page = await browser.newPage()
await page.goto((await (await receiver.request('POST', '/api/sign-in-links')).json()).url)
await page.getByRole('list', { name: 'Issues' }).waitFor()
const bytes = await page.evaluate<number>(`performance.getEntries()
  .filter(({ name, encodedBodySize }) => encodedBodySize && !name.includes('/api/'))
  .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)`)
console.log(`the first load is ${(bytes / 1000).toFixed(1)} kB gzipped`)
// Each report follows the row before it at once, so it meets the page at the start of a pause between refreshes.
await measure('report to row', LIVE_ROUNDS, LIVE_TARGET_MS, async (round) => {
  const message = `live ${nameOf(round)}.`
  await receiver.send({ message, level: 'warning' })
  await page.waitForFunction((text) => document.querySelector('li')?.textContent?.includes(text), message)
})
await browser.close()
await receiver.stop()

// Issues that have lasted through many releases. Anyone can name 500 new ones an hour.
import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import { buildSample } from '../../e2e/support/sample-build.ts'
import type { Store } from '../../receiver/src/platform/storage/store.ts'
import { DAY } from '../../receiver/src/time/units.ts'
import { ask, PROJECT, upload, type Case } from './case.ts'
import { ISSUES, settle, withNumbers } from './seed.ts'

/** The first has the most releases, a kept report in each, and a crowd of users who have met it in several. */
const LASTING = 100
const RELEASES = { ofFirst: 20_000, ofOthers: 2000 }
const CROWD = { users: 50_000, releases: 10 }
const FIRST = ISSUES + 1
/** Their other variants, and those variants' reports, have ids from here on. */
const ADDED = 10 * ISSUES

const build = await buildSample('export const lasting = Math.random()\n')
const times = <T>(length: number, make: (index: number) => T) => Array.from({ length }, (_, index) => make(index))
const commit = (n: number) => `${n}`.padStart(7, '0').padEnd(40, 'a')
const COMMIT_N = `substr('' || (10000000 + n), 2) || '${'a'.repeat(33)}'`

function reportOf(issue: number, fields: object = {}): object {
  const fault = issue === 0 ? build.reports.noPrice : { ...build.reports.noPrice, fingerprint: `lasting ${issue}` }
  return { ...fault, environment: 'lasting', level: 'warning', release: 'first', ...fields }
}

export const LASTING_REPORTS = times(LASTING, (issue) => reportOf(issue))

/** Call once those reports are stored. The user `regular` has met every second issue in all its releases. */
export async function seedLasting(store: Store): Promise<void> {
  const then = Date.now() - 2 * DAY
  const variants = (first: number, last: number) => `
    insert into variants (id, key, issue_id, release, count, first_seen, last_seen)
    select ${ADDED} + (id - ${FIRST}) * ${RELEASES.ofFirst} + n, 'l' || id || ' ' || n, id, ${COMMIT_N}, 1, ${then}, ${then}
    from numbers cross join issues where id between ${FIRST + first} and ${FIRST + last}`
  await store.writeLong(async (tx) => {
    for (const statement of [
      `insert into releases (project, environment, name, created_at, reported_at)
        select 'default', 'lasting', ${COMMIT_N}, ${then}, ${then} from numbers`,
      variants(0, 0),
      `insert into reports (id, uuid, variant_id, project, received_at, pinned, body, diagnosis)
        select ${ADDED} + n, 'l' || n, ${ADDED} + n, project, received_at, 1, body, diagnosis
        from numbers cross join reports where id = ${FIRST}`,
    ])
      await withNumbers(tx, RELEASES.ofFirst, statement)
    await withNumbers(tx, RELEASES.ofOthers, variants(1, LASTING - 1))
    await withNumbers(
      tx,
      CROWD.users,
      `insert into variant_users select id, 'c' || n, ${then} from variants cross join numbers
        where id > ${ADDED} and id <= ${ADDED + 1 + CROWD.releases}`,
    )
    const ofIssue = 'variants where issue_id = issues.id'
    for (const statement of [
      `insert into variant_users select id, 'regular', ${then} from variants
        where id > ${ADDED} and issue_id % 2 = ${FIRST % 2}`,
      `update issues set count = (select sum(count) from ${ofIssue}), users = 1 where environment = 'lasting'`,
      `update issues set users = ${CROWD.users}, stored_reports = ${RELEASES.ofFirst} where id = ${FIRST}`,
    ])
      await sql.raw(statement).execute(tx)
  })
  await settle(store)
}

function sending(...batches: object[][]): Case {
  return {
    async run(receiver) {
      for (const batch of batches) await ask(receiver, 'POST', `${PROJECT}/reports`, batch)
    },
  }
}

const inManyReleases = (from: number) => times(100, (n) => reportOf(0, { release: commit(from + n) }))
const failure = randomUUID()
const pagesOfFailure = `select '${failure}', 0, id, 'p' || id, ${Date.now()} from variants where id > ${ADDED}`

export const LASTING_CASES: Record<string, Case> = {
  'lasting: 100 releases': sending(inManyReleases(2)),
  'lasting: 100 issues': sending(times(LASTING, (issue) => reportOf(issue, { release: 'next' }))),
  'lasting: a regular user': sending(
    times(LASTING, (issue) => reportOf(issue, { release: 'next', user: { id: 'regular' } })),
  ),
  'lasting: a storm': sending(...times(160, () => times(LASTING, (issue) => reportOf(issue)))),
  'lasting: a fix yet to ship': {
    before: [`update issues set status = 'resolved', resolved_at = 0, fixed_in = 'fffffff' where id = ${FIRST}`],
    ...sending(inManyReleases(200)),
  },
  'lasting: 100 resolved issues': {
    before: [
      `update issues set status = 'resolved', resolved_at = 0, fixed_in = 'fffffff' where environment = 'lasting'`,
    ],
    ...sending(times(LASTING, (issue) => reportOf(issue))),
  },
  'lasting: one request fails': {
    before: [`insert into sides ${pagesOfFailure}`],
    ...sending([{ id: failure, message: 'lasting', level: 'warning', capture: 'server', request: { url: '/' } }]),
  },
  'lasting: reading one': {
    run: (receiver) => Promise.all(['', '/reports'].map((part) => ask(receiver, 'GET', `/api/issues/${FIRST}${part}`))),
  },
  'lasting: expiry of users': {
    before: [
      `insert into variant_users select id, who, id from (
        select id, 'once' || id as who from variants where issue_id = ${FIRST}
        union all select id, 'back' from variants where issue_id = ${FIRST}) as long_ago`,
    ],
    pending: `select 1 from variant_users where user_key = 'back' limit 1 offset 1`,
  },
  'lasting: late maps': {
    run: (receiver) => upload(receiver, build, 'first'),
    pending: `select 1 from reports where awaiting_maps_since is not null and id >= ${FIRST}`,
  },
  'lasting: merging 10': {
    run: (receiver) =>
      ask(receiver, 'POST', `/api/issues/${FIRST + 1}/merge`, { ids: times(10, (n) => FIRST + 2 + n) }),
  },
  'lasting: merging the largest': {
    run: (receiver) => ask(receiver, 'POST', `/api/issues/${FIRST + 1}/merge`, { ids: [FIRST] }),
  },
  'lasting: erasing the regular': { run: (receiver) => ask(receiver, 'DELETE', `${PROJECT}/users/regular`) },
  'lasting: deleting one': {
    run: (receiver) => ask(receiver, 'DELETE', `/api/issues/${FIRST + 1}`),
  },
}

import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { ADMIN_TOKEN, UPLOAD_TOKEN } from '../../e2e/support/api.ts'
import { buildSample } from '../../e2e/support/sample-build.ts'
import { chunks } from '../../receiver/src/platform/storage/chunks.ts'
import { CHUNK_BYTES } from '../../receiver/src/sentry/maps/limits.ts'
import { DAY, HOUR, startOfHour } from '../../receiver/src/time/units.ts'
import { bundleOf, chunksOf, orderFor, ORG, putChunk } from '../../receiver/test/sentry/bundles.ts'
import { ask, PROJECT, upload, type Case, type Receiver } from './case.ts'
import { LASTING_CASES } from './lasting.ts'
import { hashOf, ISSUES } from './seed.ts'

const MENDABLE = 2000
const sample = await buildSample()
const longAgo = Date.now() - 100 * DAY
const REPAIRING = `select 1 from map_generations where checked_up_to < ${ISSUES}`

function idsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, n) => first + n)
}

function reading(...paths: string[]): Case {
  return { run: (receiver) => Promise.all(paths.map((path) => ask(receiver, 'GET', path))) }
}

function listing(...queries: string[]): Case {
  return reading(...queries.flatMap((query) => [`${PROJECT}/issues?${query}`, `${PROJECT}/issue-counts?${query}`]))
}

async function callTool({ url }: Receiver, name: string, input: object): Promise<void> {
  const response = await fetch(`${url}/mcp`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${ADMIN_TOKEN}`,
      accept: 'application/json, text/event-stream',
      'content-type': 'application/json',
    },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: input } }),
  })
  const answer = await response.text()
  if (!answer.includes('"result"') || answer.includes('"isError"')) throw new Error(`${name} gave ${answer}`)
}

function timings(batch: number): object {
  const timing = (n: number) => ({
    metric: 'request',
    name: `/api/${'abc'[n % 3]}`,
    route: `/page${n % 200}`,
    value: n,
  })
  const all = Array.from({ length: 1000 }, (_, n) => n)
  return { release: `t${batch}`, views: all.map((n) => `/page${n % 200}`), timings: all.map(timing) }
}

/** Reports with 5,000 frames between them, each with another URL. */
function naming(fileOf: (line: number) => string): object[] {
  const stackIn = (folder: string) =>
    idsFrom(0, 50)
      .map((line) => `at https://shop.example/${folder}/${fileOf(line)}?v=${line}:1:1`)
      .join('\n')
  return idsFrom(0, 10).map((report) => {
    const causes = idsFrom(0, 10).map((cause) => ({ stack: stackIn(`${report}/${cause}`) }))
    return { message: 'namesakes', level: 'info', release: 'unmapped', causes }
  })
}

/** A new issue with as many tags as are counted. */
function tagged(): object {
  const word = () => randomBytes(4).toString('hex')
  const tags = Object.fromEntries(idsFrom(0, 32).map(() => [word(), word()]))
  return { message: 'tagged', level: 'info', fingerprint: word(), tags }
}

// It compresses about as well as a real map: 50 MB to 10.
const largeMap = JSON.stringify({
  version: 3,
  sources: ['a.js'],
  sourcesContent: [
    randomBytes(8e6)
      .toString('hex')
      .replace(/.{16}/g, `$&${' '.repeat(34)}`),
  ],
  mappings: 'AAAA',
})
const largeUpload = { path: `${PROJECT}/maps/${hashOf(largeMap)}`, body: gzipSync(largeMap, { level: 1 }) }
const largeBundle = chunksOf(await bundleOf({ '~/large.js.map': largeMap }), CHUNK_BYTES)
const largeOrder = orderFor(largeBundle, 'default')

export const CASES: Record<string, Case> = {
  'no job': { run: () => new Promise((resolve) => setTimeout(resolve, 2000)) },
  'lists and counts': listing('status=open', 'sort=count', 'sort=firstSeen&limit=1000'),
  'search and filters': listing('search=price+part7', 'search=ünïcode', 'release=unmapped', 'user=user7@shop.example'),
  'an issue': reading('/api/issues/1', '/api/issues/1/chart?period=90d', '/api/issues/1/reports'),
  'projects, metrics': reading('/api/projects', '/api/alerts', '/api/notices', '/api/disk', '/metrics'),
  releases: reading(`${PROJECT}/releases?limit=100`, `${PROJECT}/releases/2001`),
  'a worse release among 100,000 issues': {
    before: [
      `insert into releases (project, environment, name, created_at, live_at, current_at, visits, sampled_visits)
        values ('default', 'production', 'calm', 1, 1, 1, 1000, 1000)`,
      `update variants set visits = 1`,
      `update releases set previous = 'calm', visited_at = ${startOfHour(Date.now())}, visits = 1000,
        sampled_visits = 1000, failed_visits = 500 where name = 'unmapped'`,
    ],
    pending: `select 1 from releases where name = 'unmapped' and worse_at is null`,
  },
  "a release's health": reading(
    `${PROJECT}/releases?environment=production&name=unmapped`,
    `${PROJECT}/releases/1`,
    `${PROJECT}/adoption?period=90d`,
  ),
  "an agent's first calls": {
    async run(receiver) {
      await callTool(receiver, 'list_projects', {})
      await callTool(receiver, 'list_issues', { search: 'price' })
      await callTool(receiver, 'find_issues_in_file', { file: 'Part7.vue' })
      await callTool(receiver, 'get_issue', { id: 1 })
    },
  },
  'resolving 1,000': {
    run: (receiver) =>
      ask(receiver, 'PATCH', '/api/issues', { ids: idsFrom(2, 1000), status: 'resolved', fixedInNext: 'auto' }),
  },
  'triage: tags, all projects': reading(
    `${PROJECT}/issues?tag=plan:pro`,
    '/api/issues',
    '/api/issue-counts?tag=plan:pro',
    '/api/issues/1/tags',
  ),
  'triage: assigning 1,000': {
    run: (receiver) => ask(receiver, 'PATCH', '/api/issues', { ids: idsFrom(2, 1000), assignee: 'ana@shop.example' }),
  },
  'triage: 10,000 limits pass': {
    before: [`update issues set status = 'ignored', ignored_until = ${Date.now()} where id % 10 = 3`],
    pending: 'select 1 from issues where ignored_until is not null',
    after: ['delete from held_alerts'],
  },
  'triage: a long history': {
    before: [`insert into history (issue_id, type, details, created_at) select 2, 'reopened', '{}', 0 from issues`],
    pending: 'select 1 from history where issue_id = 2 limit 1 offset 200',
  },
  'triage: earlier tags': {
    // A fifth of them, since every step is alike.
    before: [`insert into uncounted_tags values (${ISSUES / 5})`],
    pending: 'select 1 from uncounted_tags',
  },
  'triage: merging 100': {
    run: (receiver) => ask(receiver, 'POST', '/api/issues/1/merge', { ids: idsFrom(5001, 100) }),
  },
  'triage: erasing a user': {
    // A tenth of the reports are theirs.
    before: [`update reports set user_key = 'gone', occurred_at = received_at where id % 10 = 5`],
    run: (receiver) => ask(receiver, 'DELETE', `${PROJECT}/users/gone`),
  },
  'triage: deleting an issue': {
    before: [
      `insert into variant_users select 6, user_key, last_seen from variant_users where variant_id = 1 and user_key <> 'u6'`,
    ],
    run: (receiver) => ask(receiver, 'DELETE', '/api/issues/6'),
  },
  ...LASTING_CASES,
  'a name with 2,000 namesakes': {
    run: (receiver) =>
      ask(
        receiver,
        'POST',
        `${PROJECT}/reports`,
        naming(() => 'app.js'),
      ),
  },
  '50 names with 2,000 namesakes': {
    before: [
      `insert into artifacts (release_id, path, output_folder, file_name, script_hash, map_hash, hints, uploaded_at)
        select release_id, 'same' || issues.id || '.js?v=' || release_id, '', 'same' || issues.id || '.js',
          script_hash, map_hash, hints, uploaded_at
        from artifacts cross join issues where file_name = 'app.js' and issues.id <= 50`,
    ],
    run: (receiver) =>
      ask(
        receiver,
        'POST',
        `${PROJECT}/reports`,
        naming((line) => `same${line + 1}.js`),
      ),
    after: [`delete from artifacts where file_name like 'same%'`],
  },
  'batches full of tags': {
    run: (receiver) =>
      Promise.all(idsFrom(0, 6).map(() => ask(receiver, 'POST', `${PROJECT}/reports`, idsFrom(0, 100).map(tagged)))),
  },
  'reading timings': reading(`${PROJECT}/performance?hours=240`, `${PROJECT}/performance/trend?metric=lcp&hours=240`),
  'taking timings': {
    run: (receiver) =>
      Promise.all(Array.from({ length: 20 }, (_, n) => ask(receiver, 'POST', `${PROJECT}/performance`, timings(n)))),
  },
  'deleting a release': { run: (receiver) => ask(receiver, 'DELETE', `${PROJECT}/releases/2001`), pending: REPAIRING },
  'a map of 50 MB': {
    async run({ url }) {
      const headers = { authorization: `Bearer ${UPLOAD_TOKEN}` }
      // `fetch` would copy the body, which holds up the timing in this process.
      const upload = request(url + largeUpload.path, { method: 'PUT', headers }).end(largeUpload.body)
      const [response] = await once(upload, 'response')
      if (response.statusCode !== 204) throw new Error(await text(response))
    },
  },
  'a bundle of 50 MB': {
    async prepare({ url }) {
      for (const chunk of largeBundle) await putChunk(url, chunk)
    },
    async run(receiver) {
      const { state, detail } = await (
        await receiver.request('POST', `${ORG}/artifactbundle/assemble`, largeOrder)
      ).json()
      if (state !== 'ok') throw new Error(`The bundle is in the state ${state}: ${detail}`)
    },
    pending: REPAIRING,
  },
  'an upload that mends 2,000': {
    async prepare(receiver) {
      const reports = Array.from({ length: MENDABLE }, (_, n) => ({
        ...sample.reports.emptyCart,
        release: 'late',
        fingerprint: `${n}`,
        level: 'warning',
      }))
      for (const batch of chunks(reports, 100)) await receiver.send(batch)
    },
    run: (receiver) => upload(receiver, sample, 'late'),
    pending: `select 1 from missing_maps where release = 'late' union all select 1 from reports
      where id between ${ISSUES} and ${2 * ISSUES} and awaiting_maps_since is not null and body like '%"late"%'`,
  },
  'an upload that mends none': { run: (receiver) => upload(receiver, sample, 'other'), pending: REPAIRING },
  '10,000 spikes': {
    before: [`update variant_hours set count = 60 where hour >= ${startOfHour(Date.now())} and variant_id % 10 = 0`],
    pending: `select 1 where not exists (select 1 from spikes where issue_id = ${ISSUES})`,
  },
  'a summary': {
    before: [
      `delete from alerts`,
      `delete from held_alerts`,
      `insert into held_alerts select id, project, environment, 'new', ${Date.now() - HOUR} from issues`,
    ],
    pending: 'select 1 from held_alerts',
  },
  'a digest': {
    before: [`update digest_period set started_at = ${Date.now() - 2 * DAY}`],
    pending: `select 1 where not exists (select 1 from alerts where type = 'digest' and state = 'sent')`,
  },
  'the findings upgrade': {
    before: ['insert into finding_backlog (up_to) select max(id) from reports'],
    // It starts with the reports that were mended above, and goes on through a tenth of the rest.
    pending: `select 1 from finding_backlog where up_to > ${ISSUES - ISSUES / 10}`,
    after: ['delete from finding_backlog'],
  },
  'trimming the disk': {
    before: [`update issues set noise = 'bot' where id % 4 = 0`],
    diskLimit: 1.12,
    pending: `select 1 from issues where id = 4`,
  },
  expiry: {
    before: [
      `update issues set last_seen = ${longAgo}`,
      `update receipts set received_at = ${longAgo}`,
      `update releases set uploaded_at = uploaded_at - ${100 * DAY}`,
      `update performance_series set created_at = ${longAgo}`,
      `update performance_tallies set start = start - ${100 * DAY}`,
    ],
    pending: 'select 1 from performance_series',
  },
}

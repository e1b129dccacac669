import { expect, test, vi } from 'vitest'
import { MINUTE } from '../../src/time/units.ts'
import { agentOf } from '../mcp/support.ts'
import { ACROSS_PROJECTS, IN_A_PROJECT } from './attempts.ts'
import { createWorld, THEIRS } from './world.ts'

// The walk's requests go one after another, so on PostgreSQL its time follows the database's round trip.
vi.setConfig({ testTimeout: 5 * MINUTE })

const REFUSALS = /^(401 unauthorized|403 forbidden|403 cross_site_write|404 unknown_(issue|alert))$/

function isEntitled({ holds, is = [], onlyReads }, who: string, method: string, project?: string): boolean {
  if (who === 'anyone') return true
  if (onlyReads && method !== 'GET') return false
  return is.includes(who) || (project ? !!holds?.[who]?.includes(project) : !!holds?.[who])
}

async function ask(url: string, method: string, headers, { path, body, bytes, headers: own }) {
  const sent = { method, headers: { ...own, ...headers }, body: bytes ?? JSON.stringify(body) }
  const response = await fetch(url + path, sent)
  const isEndless = response.headers.get('content-type') === 'text/event-stream' && method === 'GET'
  const text = isEndless ? await response.body.cancel().then(() => '') : await response.text()
  const code = /^{"error":{"code":"(\w+)"/.exec(text)?.[1]
  return { status: response.status, outcome: `${response.status} ${code}`, text }
}

test('every route lets in the callers that it should, refuses all others, and tells nothing of other projects', async () => {
  const { receiver, projects, callers } = await createWorld()
  const { paths } = await receiver.get('/api/openapi.json')
  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  )
  const tried = Object.keys({ ...IN_A_PROJECT, ...ACROSS_PROJECTS })
  expect(tried.sort(), 'each route needs a line in attempts.ts').toEqual(described.sort())

  async function faultOf(route: string, [who, attempt], caller, project?) {
    const [method, path] = route.split(' ')
    const request = { path, ...(await attempt?.(project)) }
    const { status, outcome, text } = await ask(receiver.url, method, caller.headers, request)
    // A refusal may repeat the name that it was asked about.
    const told = status >= 400 && project ? text.replaceAll(`\\"${THEIRS}\\"`, '') : text
    const knowsTheirs = Object.values(caller.holds ?? {}).some((reach) => reach.includes(THEIRS))
    if (!knowsTheirs && told.includes(THEIRS)) return `was told ${text}`
    if (isEntitled(caller, who, method, project?.name) && !(request.takesNoCookie && caller.headers.cookie))
      return (request.gives ? outcome === request.gives : status < 300) ? undefined : `was refused: ${outcome}`
    return (caller.holds ? REFUSALS : /^401 unauthorized$/).test(outcome) ? undefined : `got ${outcome}`
  }

  const faults = []
  for (const [table, places] of [
    [IN_A_PROJECT, projects],
    [ACROSS_PROJECTS, [undefined]],
  ])
    for (const [route, line] of Object.entries(table))
      for (const project of places)
        for (const [name, caller] of Object.entries(callers)) {
          const fault = await faultOf(route, line, caller, project)
          if (fault) faults.push(`${route}${project ? ` in ${project.name}` : ''}: ${name} ${fault}`)
        }
  expect(faults).toEqual([])
})

/** All that the admin token reads of a project, by every route that reads. */
async function readAll(receiver, project) {
  const reads = Object.entries(IN_A_PROJECT).filter(([route, [who]]) => route.startsWith('GET') && who === 'read')
  const answers = {}
  for (const [route, [, attempt]] of reads)
    answers[route] = await (await receiver.request('GET', (await attempt(project)).path)).text()
  return answers
}

test("a caller with one project neither learns nor changes anything of another by naming that one's things", async () => {
  const { receiver, projects, callers } = await createWorld()
  const [ours, theirs] = projects
  await expect.poll(async () => (await receiver.get('/api/alerts?state=waiting')).alerts).toEqual([])
  const before = await readAll(receiver, theirs)
  const { report, release, alert, artifact } = theirs
  // Each route is given our project, with their ids and hashes wherever it takes any.
  const borrowed = {
    ...ours,
    report,
    release,
    alert,
    artifact,
    unknownNote: theirs.note,
    newUser: () => theirs.user,
    newIssue: () => theirs.issue,
    newRelease: () => release,
  }
  const stack = 'Error\n    at https://shop.example/a.js:1:1'

  for (const { headers } of [callers["an editor's token"], callers['an editor']])
    for (const project of [borrowed, { ...borrowed, issue: theirs.issue }])
      for (const [route, [, attempt]] of Object.entries(IN_A_PROJECT)) {
        const [method, path] = route.split(' ')
        const { text } = await ask(receiver.url, method, headers, { path, ...(await attempt(project)) })
        expect(text, route).not.toContain(THEIRS)
      }
  // Their report's id is free in our project, and leads to nothing of theirs.
  await receiver.send(
    [
      { id: report, message: 'same id', stack },
      { message: 'next', relatedReportId: report },
    ],
    ours.name,
  )
  expect(JSON.stringify(await receiver.report(report, ours.name))).not.toContain(THEIRS)
  expect(JSON.stringify(await readAll(receiver, ours))).not.toContain(THEIRS)
  expect(await readAll(receiver, theirs)).toEqual(before)
})

test('no tool for agents tells or changes anything of another project', async () => {
  const { receiver, projects } = await createWorld()
  const [ours, theirs] = projects
  await expect.poll(async () => (await receiver.get('/api/alerts?state=waiting')).alerts).toEqual([])
  const before = await readAll(receiver, theirs)
  const { tools, attempt } = await agentOf(receiver, { scopes: ['read', 'triage'], projects: [ours.name] })
  const inputsFor = ({ name: project, issue: id }) => ({
    list_projects: {},
    list_issues: { project },
    find_issues_in_file: { project, file: 'a.js' },
    get_issue: { id },
    get_reproduction: { id },
    list_user_reports: { project, user: 'someone' },
    list_releases: { project },
    get_release: { project },
    get_release_changes: { project },
    update_issue: { id, status: 'ignored' },
    add_note: { id, text: 'Seen' },
  })
  expect((await tools()).sort(), 'each tool needs an input here').toEqual(Object.keys(inputsFor(ours)).sort())

  for (const project of projects)
    for (const [tool, input] of Object.entries(inputsFor(project))) {
      const { isError, text } = await attempt(tool, input)
      expect(isError, tool).toBe(project === theirs ? tool !== 'list_projects' : tool === 'get_reproduction')
      expect(text.replace(`project "${THEIRS}"`, ''), tool).not.toContain(THEIRS)
    }
  expect(await readAll(receiver, theirs)).toEqual(before)
})

// How to try each route, and who may call it. The walk fails for a route that is in neither table.
//
// A line is `[who, attempt]`. The attempt gives the request's `path`, `body` or raw `bytes`, and the error that it
// `gives` a rightful caller, if it can't succeed. Without a path, it is the route's own.
import { randomUUID } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { mapText } from '../../../uploader/test/support/builds.ts'
import { dsnPartsOf } from '../../src/projects/dsn.ts'
import { hashOf } from '../releases/support.ts'

const content = (kind: string, text: string) => (project) => ({
  path: `${project.path}/${kind}/${hashOf(text)}`,
  bytes: gzipSync(text),
})
const at = (rest: string, more?: object) => (project) => ({ path: project.path + rest, ...more })
const ofIssue = (rest: string, body?: object) => (project) => ({ path: `/api/issues/${project.issue}${rest}`, body })
const ORG = '/api/0/organizations/any'
const toDsn =
  (route: string, text: string) =>
  ({ name }) => {
    const { id, key } = dsnPartsOf(name)
    return { path: `/api/${id}/${route}/?sentry_key=${key}`, bytes: text }
  }

/** Each is tried in a caller's project and in someone else's. An attempt is given the project: see `fill` in world.ts. */
export const IN_A_PROJECT = {
  'GET /api/projects/{project}/reports': ['anyone', at('/reports?message=sent')],
  'POST /api/projects/{project}/reports': ['anyone', at('/reports', { body: { message: 'sent' } })],
  'POST /api/projects/{project}/reports/{id}/recording': ['anyone', at('/reports/none/recording', { body: {} })],
  'POST /api/projects/{project}/visits': ['anyone', at('/visits', { body: { first: true } })],
  'POST /api/projects/{project}/performance': ['anyone', at('/performance', { body: { views: ['/'] } })],

  'GET /api/projects/{project}/arrivals': ['read', at('/arrivals')],
  'GET /api/projects/{project}/issues': ['read', at('/issues')],
  'GET /api/projects/{project}/issue-counts': ['read', at('/issue-counts')],
  'GET /api/projects/{project}/reports/{id}': ['read', ({ path, report }) => ({ path: `${path}/reports/${report}` })],
  'GET /api/issues/{id}': ['read', ofIssue('')],
  'GET /api/issues/{id}/reproduction': [
    'read',
    (project) => ({ ...ofIssue('/reproduction')(project), gives: '404 no_reproduction' }),
  ],
  'GET /api/issues/{id}/chart': ['read', ofIssue('/chart')],
  'GET /api/issues/{id}/reports': ['read', ofIssue('/reports')],
  'PATCH /api/issues': ['triage', ({ issue }) => ({ body: { ids: [issue], status: 'open' } })],
  'GET /api/issues/{id}/history': ['read', ofIssue('/history')],
  'GET /api/issues/{id}/tags': ['read', ofIssue('/tags')],
  'POST /api/issues/{id}/notes': ['triage', ofIssue('/notes', { text: 'Seen' })],
  'DELETE /api/issues/{id}/notes/{note}': [
    'triage',
    ({ issue, unknownNote }) => ({ path: `/api/issues/${issue}/notes/${unknownNote}`, gives: '404 unknown_note' }),
  ],
  'POST /api/issues/{id}/merge': [
    'triage',
    async ({ issue, newIssue }) => ({ path: `/api/issues/${issue}/merge`, body: { ids: [await newIssue()] } }),
  ],
  'POST /api/issues/undo': [
    'triage',
    ({ issue }) => {
      const open = {
        status: 'open',
        resolvedAt: null,
        fixedIn: null,
        fixedInNext: false,
        fixedAfter: null,
        until: null,
        assignee: null,
      }
      return { body: { changes: [{ id: issue, before: open, after: open }] } }
    },
  ],
  'DELETE /api/issues/{id}': ['triage', async ({ newIssue }) => ({ path: `/api/issues/${await newIssue()}` })],
  'GET /api/projects/{project}/users': ['read', ({ path, user }) => ({ path: `${path}/users?search=${user}` })],
  'GET /api/projects/{project}/users/{id}/reports': [
    'read',
    ({ path, user }) => ({ path: `${path}/users/${user}/reports` }),
  ],
  'DELETE /api/projects/{project}/users/{id}': [
    'triage',
    async ({ path, newUser }) => ({ path: `${path}/users/${await newUser()}` }),
  ],

  'POST /api/projects/{project}/uploads': [
    'upload',
    ({ path, artifact }) => ({ path: `${path}/uploads`, body: { artifacts: [artifact] } }),
  ],
  'PUT /api/projects/{project}/scripts/{hash}': ['upload', content('scripts', 'pay()')],
  'PUT /api/projects/{project}/maps/{hash}': ['upload', content('maps', mapText('pay'))],
  'GET /api/projects/{project}/adoption': ['read', at('/adoption')],
  'GET /api/projects/{project}/releases': ['read', at('/releases')],
  'GET /api/projects/{project}/releases/{id}': [
    'read',
    ({ path, release }) => ({ path: `${path}/releases/${release}` }),
  ],
  'GET /api/projects/{project}/releases/{id}/changes': [
    'read',
    ({ path, release }) => ({ path: `${path}/releases/${release}/changes` }),
  ],
  'DELETE /api/projects/{project}/releases/{id}': [
    'admin',
    async ({ path, newRelease }) => ({ path: `${path}/releases/${await newRelease()}` }),
  ],
  'DELETE /api/projects/{project}/releases': ['admin', at('/releases?environment=uat')],

  'POST /api/{id}/envelope': ['anyone', toDsn('envelope', '{}')],
  'POST /api/{id}/store': ['anyone', toDsn('store', '{"message":"sent"}')],
  'POST /api/0/organizations/{org}/artifactbundle/assemble': [
    'upload',
    ({ name }) => ({
      path: `${ORG}/artifactbundle/assemble`,
      body: { checksum: '0'.repeat(40), chunks: ['0'.repeat(40)], projects: [name] },
    }),
  ],
  'POST /api/0/organizations/{org}/releases': [
    'upload',
    ({ name }) => ({ path: `${ORG}/releases`, body: { version: '1', projects: [name] } }),
  ],
  'POST /api/0/projects/{org}/{project}/releases': [
    'upload',
    ({ name }) => ({ path: `/api/0/projects/any/${name}/releases`, body: { version: '1' } }),
  ],
  'PUT /api/0/projects/{org}/{project}/releases/{version}': [
    'upload',
    ({ name }) => ({ path: `/api/0/projects/any/${name}/releases/1` }),
  ],

  'GET /api/alerts/{id}': ['read', ({ alert }) => ({ path: `/api/alerts/${alert}` })],
  'POST /api/alerts/{id}/retry': ['triage', ({ alert }) => ({ path: `/api/alerts/${alert}/retry` })],
  'GET /api/alerts/{id}/preview': ['read', ({ alert }) => ({ path: `/api/alerts/${alert}/preview` })],
  'GET /api/projects/{project}/performance': ['read', at('/performance')],
  'GET /api/projects/{project}/performance/trend': ['read', at('/performance/trend?metric=lcp')],
  'GET /api/projects/{project}/members': ['read', at('/members')],
}

/** What these answer must hold nothing of a project that the caller can't read. */
export const ACROSS_PROJECTS = {
  'GET /': ['anyone'],
  'GET /assets/{name}': ['anyone', () => ({ path: '/assets/none.js', gives: '404 not_found' })],
  'GET /healthz': ['anyone'],
  'GET /api/openapi.json': ['anyone'],
  'GET /api/sign-in-methods': ['anyone'],
  'POST /api/session': ['anyone', () => ({ body: { code: 'none' }, gives: '401 link_spent' })],
  'POST /api/invitation': ['anyone', () => ({ body: { code: 'none' }, gives: '410 link_spent' })],
  'PUT /api/invitation': [
    'anyone',
    () => ({ body: { code: 'none', password: 'long enough' }, gives: '410 link_spent' }),
  ],
  'POST /api/sign-on': ['anyone', () => ({ body: {}, gives: '404 not_found' })],
  'GET /api/sign-on-callback': ['anyone', () => ({ gives: '404 not_found' })],

  'GET /api/0': ['upload'],
  'GET /api/0/users/me': ['upload'],
  'GET /api/0/organizations/{org}/chunk-upload': ['upload'],
  'POST /api/0/organizations/{org}/chunk-upload': ['upload', () => ({ body: {}, gives: '400 invalid_body' })],
  'PUT /api/0/organizations/{org}/releases/{version}': ['upload'],
  'POST /api/0/organizations/{org}/releases/{version}/deploys': ['upload', () => ({ body: { environment: 'uat' } })],
  'GET /api/0/organizations/{org}/repos': ['upload'],

  'GET /api/projects': ['read'],
  'GET /api/issues': ['read'],
  'GET /api/issue-counts': ['read'],
  'GET /api/feed': ['read'],
  'POST /mcp': [
    'read',
    () => ({
      takesNoCookie: true,
      headers: { accept: 'application/json, text/event-stream', 'content-type': 'application/json' },
      body: { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'list_issues', arguments: {} } },
    }),
  ],
  'GET /api/alerts': ['read'],
  'GET /api/notices': ['read'],

  'GET /api/session': ['member'],
  'PUT /api/password': ['member', () => ({ body: { current: '', password: 'short' }, gives: '400 invalid_body' })],
  'GET /api/tokens': ['member'],
  'POST /api/tokens': ['member', () => ({ body: { name: 'CI', scopes: [] }, gives: '400 invalid_body' })],
  'DELETE /api/tokens/{id}': ['member', () => ({ path: '/api/tokens/999', gives: '404 unknown_token' })],

  'GET /metrics': ['admin'],
  'GET /api/disk': ['admin'],
  'GET /api/channels': ['admin'],
  'POST /api/channels/{name}/test': [
    'admin',
    () => ({ path: '/api/channels/none/test', gives: '404 unknown_channel' }),
  ],
  'POST /api/projects': ['admin', () => ({ body: { name: randomUUID() } })],
  'POST /api/sign-in-links': ['admin'],
  'GET /api/members': ['admin'],
  'POST /api/members': ['admin', () => ({ body: { email: `${randomUUID()}@shop.example` } })],
  'PATCH /api/members/{id}': ['admin', () => ({ path: '/api/members/1', body: { name: 'Vi' } })],
  'POST /api/members/{id}/invitation': ['admin', () => ({ path: '/api/members/1/invitation' })],

  // Last, since it ends the callers' sessions.
  'DELETE /api/session': ['member'],
}

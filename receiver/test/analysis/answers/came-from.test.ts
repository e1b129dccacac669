import { describeCameFrom } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { badValueOf } from '../../../src/analysis/answers/bad-value.ts'
import { cameFrom } from '../../../src/analysis/answers/came-from.ts'
import { answer, recordingOf } from '../../issues/reproduction/support.ts'
import { compareApp, sfc } from '../change/support.ts'

const CLICK = { action: 'click', locator: { css: 'a' } }
const API = `import http from './http.js'
export const listUsers = (query) => http({ url: '/users', params: query })
export const readTeam = (id) => http({ url: '/teams/' + id })`
const OTHER = answer('/api/me', { id: 1, name: 'xb', roles: [], remark: null })

/** `①` in the script or the template marks the failing place. */
function trace(finding, script, template, ...events) {
  const bad = badValueOf({ finding: { text: finding }, message: '' })
  if (!bad) return null
  const page = sfc(`import { listUsers, readTeam } from './api.js'\n${script}`, template)
  const { leads } = compareApp({ 'src/api.js': API, 'src/Page.vue': page }, { culprit: bad.expression })
  const found = cameFrom(recordingOf({ events }), bad, leads)
  return found && describeCameFrom(found)
}

const LIST = 'const people = ref([])\nlistUsers(query.page).then((response) => { people.value = response.rows })'
const WHOLE = 'const people = ref([])\npeople.value = await listUsers()'
const rows = (...items) => answer('/api/users?page=1', { total: 2, rows: items })
const each = (shown) => `<p v-for="row in people">{{ ①${shown} }}</p>`

test.for([
  [
    'one row of a list',
    ['row.projects is undefined', LIST, each('row.projects.length'), rows({ projects: [] }, { project_ids: [] })],
    'From GET /api/users: rows[1].projects is missing; it has project_ids',
  ],
  [
    'every row of a list',
    ['row.projects is undefined', LIST, each('row.projects.length'), rows({ id: 1 }, { id: 2 })],
    'From GET /api/users: rows[0].projects is missing',
  ],
  [
    "an id's stand-in, which is not shown",
    [
      'team.lead is null',
      'const team = await readTeam(id)',
      '<p>{{ ①team.lead.name }}</p>',
      answer('/api/teams/2001', { lead: null }),
    ],
    'From GET /api/teams/:id: lead is null',
  ],
  [
    'an answer that shares its name with another',
    [
      'data.team is undefined',
      `async function list() { const { data } = await listUsers(); show(data.rows, data.total) }
async function read() { const { data } = await readTeam(7); show(①data.team.name) }`,
      '',
      answer('/api/teams/7', { code: 0, data: { item: {} } }),
    ],
    'From GET /api/teams/7: data.team is missing',
  ],
  [
    'a value that the app has renamed',
    ['people is undefined', LIST, '<p>{{ ①people.length }}</p>', answer('/api/users', { list: [] })],
    'From GET /api/users: rows is missing',
  ],
  [
    'an item that is null',
    ['row is null', LIST, each('row.name'), rows({ name: 'xb' }, null)],
    'From GET /api/users: rows[1] is null',
  ],
  [
    'an empty list',
    ['people[0] is undefined', LIST, '<p>{{ ①people[0].name }}</p>', rows()],
    'From GET /api/users: rows[0] is missing',
  ],
  [
    'the first item of an empty list',
    ['lead is undefined', `${LIST}\nconst lead = computed(() => people.value[0])`, '<p>{{ ①lead.name }}</p>', rows()],
    'From GET /api/users: rows[0] is missing',
  ],
  [
    'a wrong type',
    ['people.map is not a function', LIST, '<p>{{ ①people.map(String) }}</p>', answer('/api/users', { rows: {} })],
    'From GET /api/users: rows is an object',
  ],
  [
    'a field behind a wrapper',
    [
      'team.lead is null',
      'const team = ref()\nconst { data } = await readTeam(id)\nteam.value = data',
      '<p>{{ ①team.lead.name }}</p>',
      answer('/api/teams/7', { code: 200, data: { lead: null } }),
    ],
    'From GET /api/teams/7: data.lead is null',
  ],
  [
    'a field that is missing inside an envelope',
    [
      'response.data.items is undefined',
      'listUsers().then((response) => ①response.data.items.slice())',
      '',
      answer('/api/users', { code: 20000, data: { list: [] } }),
    ],
    'From GET /api/users: data.items is missing',
  ],
  [
    'the input of a filter of Vue 2',
    [
      'text is null',
      `${LIST}\nconst short = (text) => ①text.slice(0, 9)`,
      '<p v-for="row in people">{{ row.title | short }}</p>',
      rows({ title: 'xb' }, { title: null }),
    ],
    'From GET /api/users: rows[1].title is null',
  ],
  [
    'a value that is assigned to',
    [
      'form.value is undefined',
      'const form = ref({})\nreadTeam(id).then((response) => {\nform.value = response.data\n①form.value.id = id })',
      '',
      answer('/api/teams/7', { team: {} }),
    ],
    'From GET /api/teams/7: data is missing',
  ],
  [
    'a list that is read straight off a call',
    [
      'row.projects is undefined',
      'const people = ref([])\npeople.value = (await listUsers()).rows',
      each('row.projects.length'),
      rows({ id: 1 }),
    ],
    'From GET /api/users: rows[0].projects is missing',
  ],
  [
    'a field inside an envelope that words its code otherwise',
    [
      'data.teamMembers is undefined',
      'const { data } = await readTeam(id)\nshow(①data.teamMembers.length)',
      '',
      answer('/api/teams/7', { resultCode: 200, data: { teamId: 7, teamName: 'xb', members: [] } }),
    ],
    'From GET /api/teams/7: data.teamMembers is missing; it has members',
  ],
  [
    'an empty list that is the whole answer, destructured beside its URL',
    [
      'scans[0] is undefined',
      'const { data: scans } = await axios.get(`/api/orders/${id}/scans`)\nshow(①scans[0].place)',
      '',
      answer('/api/orders/7/scans', []),
    ],
    'From GET /api/orders/7/scans: [0] is missing',
  ],
  [
    'an item of a list that is the whole answer',
    ['row is null', WHOLE, each('row.name'), answer('/api/users', [{ name: 'xb' }, null])],
    'From GET /api/users: [1] is null',
  ],
  [
    'a field that every item of a whole answer lacks',
    [
      'row.roles is undefined',
      'const { data } = await listUsers()\ndata.map((row) => ①row.roles.length)',
      '',
      answer('/api/users', [{ id: 1 }]),
    ],
    'From GET /api/users: [0].roles is missing',
  ],
  [
    'an answer that is null',
    ['people is null', WHOLE, '<p>{{ ①people.length }}</p>', answer('/api/users', null)],
    'From GET /api/users: the answer is null',
  ],
  [
    'an answer whose URL ends in a path that is added to it',
    [
      'link is null',
      'const link = await post(`/api/share${path}`)',
      '<p>{{ ①link.hash }}</p>',
      answer('/api/share/xxb', null),
    ],
    'From GET /api/share/:id: the answer is null',
  ],
])('it traces %s', ([_what, [finding, script, template, bad], expected]) => {
  expect(trace(finding, script, template, bad, CLICK, OTHER)).toBe(expected)
})

test.for([
  ['a function', "import { listUsers as list } from '@/api'", 'list'],
  ['a whole module', "import { users } from '@/api'", 'users.listUsers'],
  ['all its modules', "import * as api from '@/api/index'", 'api.users.listUsers'],
])('it traces through an index file that the maps lack, which passes on %s', ([_what, imports, call]) => {
  const page = sfc(`${imports}\nconst people = await ${call}()`, '<p>{{ ①people.length }}</p>')
  const { leads } = compareApp({ 'src/api/users.js': API, 'src/Page.vue': page }, { culprit: 'people' })
  const bad = badValueOf({ finding: { text: 'people is null' }, message: '' })
  const found = cameFrom(recordingOf({ events: [answer('/api/users', null)] }), bad, leads)
  expect(describeCameFrom(found)).toBe('From GET /api/users: the answer is null')
})

test('it traces a list that has been wrapped, if an earlier answer of the endpoint was not', () => {
  const code = ['people.map is not a function', WHOLE, '<p>{{ ①people.map(String) }}</p>']
  expect(trace(...code, rows())).toBeNull()
  expect(trace(...code, answer('/api/users', []), rows())).toBe('From GET /api/users: the answer is an object')
})

test('it traces a field that every row lacks, if an earlier answer of the endpoint had it', () => {
  const code = ['row.roles is undefined', 'const open = (row) => [row.id, row.name, ①row.roles.length]', '']
  const renamed = answer('/api/users?page=2', { items: [{ id: 2, name: 'xc', roleList: [] }] })
  const earlier = answer('/api/users?page=1', { items: [{ id: 1, name: 'xb', roles: [] }] })
  expect(trace(...code, renamed, CLICK)).toBeNull()
  const unrelated = answer('/api/teams', [{ id: 3, name: 'xd' }])
  expect(trace(...code, unrelated, earlier, renamed, CLICK)).toBe(
    'From GET /api/users: items[0].roles is missing; it has roleList',
  )
})

test.for([
  ['state that is not loaded yet', 'team is null', 'const team = ref(null)', '<p>{{ ①team.name }}</p>', [OTHER]],
  [
    "the app's own object",
    'form.extras is undefined',
    'const form = reactive({})',
    '<p>{{ ①form.extras.size }}</p>',
    [OTHER],
  ],
  [
    "the app's own null",
    'form.remark is null',
    'const form = reactive({ remark: null })',
    '<p>{{ ①form.remark.length }}</p>',
    [OTHER],
  ],
  [
    "a call's argument",
    'people is undefined',
    'const people = ref()\npeople.value = await listUsers(query.page)',
    '<p>{{ ①people.length }}</p>',
    [rows()],
  ],
  [
    'an answer that was replaced',
    'row.team is null',
    LIST,
    each('row.team.name'),
    [rows({ team: null }), rows({ team: {} })],
  ],
  ['a typo', 'row.usrname is undefined', LIST, each('row.usrname.trim() + row.username'), [rows({ username: 'xb' })]],
  [
    'a ref that is taken for its list',
    'people.filter is not a function',
    `${LIST}\nconst drop = (id) => { people.value = ①people.filter((one) => one.id !== id) }`,
    '',
    [rows({ id: 1 })],
  ],
  [
    'a null of its own, beside an answer that is null',
    'team is null',
    `${WHOLE}\nconst team = ref(null)`,
    '<p>{{ ①team.name }}</p>',
    [answer('/api/users', null)],
  ],
  [
    'a ref that is taken for a whole answer',
    'people.filter is not a function',
    `${WHOLE}\nconst drop = (id) => ①people.filter((one) => one.id !== id)`,
    '',
    [answer('/api/users', [{ id: 1 }])],
  ],
  ...[
    ['answer', 'const answer = await listUsers()\nshow(①answer.users[0])'],
    ['data', 'const { data } = await listUsers()\nshow(①data.users[0])'],
    ['answer', 'listUsers().then((answer) => show(①answer.users[0]))'],
  ].map(([name, script]) => [
    `a list that is taken for an object, in ${script.split('\n')[0]}`,
    `${name}.users is undefined`,
    script,
    '',
    [answer('/api/users', [{ id: 1 }])],
  ]),
  ['a computed key', 'people[index] is undefined', LIST, '<p>{{ ①people[index].name }}</p>', [rows()]],
  [
    'two answers that fit equally',
    'user.team is null',
    "const { user } = defineProps(['user'])",
    '<p>{{ ①user.team.name }}</p>',
    ['/api/owner', '/api/author'].map((url) => answer(url, { user: { team: null } })),
  ],
])('it names no answer for %s', ([_what, finding, script, template, events]) => {
  expect(trace(finding, script, template, ...events)).toBeNull()
})

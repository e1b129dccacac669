// A library's app with faults of several kinds, and its API. Whatever is private there holds the word Zyxw or 7654.
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { linkPackages } from '../frames/scoring/copy-app.ts'
import { ROOT } from '../../scripts/run.mjs'
import { scratchFolder } from '../support/scratch.ts'

export const PRIVATE = /zyxw|7654|1987-/i
const claims = { sub: 'Zyxwuser', role: 'librarian', exp: 2_076_540_000 }
export const TOKEN = `eyJhbGciOiJIUzI1NiJ9.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.Zyxwsignature`

const FIXES = [
  ['Member.vue', 'notice.value = member.value.name', 'notice.value = member.value?.name'],
  ['Member.vue', 'member.value.fine', 'Number(member.value.fine)'],
  ['Member.vue', '() => print', "() => (notice.value = 'Printed')"],
  ['Members.vue', "member.state === 'overdue'", 'false'],
  ['Members.vue', 'member.loans.length', 'member.loans?.length'],
  ['News.vue', 'answer.stories', '(answer.stories ?? [])'],
  ['Shelf.vue', 'book.author.name', 'book.author?.name'],
  ['SignIn.vue', 'account.branch.name', 'account.branch?.name'],
  ['Tools.vue', 'shelf.clear', 'shelf?.clear'],
]

/** Gives a config for Vite. */
export function copyClub(version: 'broken' | 'mended', receiverUrl: string) {
  const root = scratchFolder()
  cpSync(join(import.meta.dirname, 'fixtures/club'), root, { recursive: true })
  for (const [name, broken, mended] of version === 'mended' ? FIXES : []) {
    const file = join(root, 'src', name)
    writeFileSync(file, readFileSync(file, 'utf8').replace(broken, mended))
  }
  linkPackages(ROOT, root)
  const define = { 'import.meta.env.VITE_RECEIVER': JSON.stringify(receiverUrl) }
  const alias = { '@vue-witness/plugin': join(ROOT, 'plugin/dist/index.js') }
  return { root, define, resolve: { alias }, configFile: false as const, logLevel: 'error' as const, plugins: [vue()] }
}

const COVER = '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="90"/>'

const members = Array.from({ length: 40 }, (_, index) => ({
  id: 765_400 + index,
  name: `Zyxw${'abcdefghij'[index % 10]} Zyxwson${index}`,
  email: `zyxw${index}@zyxw.example`,
  joined: '1987-06-05T04:03:02.000Z',
  state: index === 2 ? 'overdue' : 'fine',
  fine: '7654.30',
  ratings: { [`zyxw${index}@zyxw.example`]: 3, zyxwfriend: 5 },
  ...(index === 37 ? { loan_ids: [765_401] } : { loans: [{ title: 'Zyxw and the sea' }] }),
}))

export function answerAsApi(request, response) {
  const { pathname, searchParams } = new URL(request.url, 'http://club')
  const [, api, kind, id] = pathname.split('/')
  if (api !== 'api') return false
  if (kind === 'covers') return response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(COVER)
  // This member's page never loads.
  if (id === '765405') return true
  const stories = [1, 2, 3, 4].map((id) => ({ id, text: 'Zyxw has news' }))
  const answers = {
    sessions: { account: { email: 'zyxw@zyxw.example', token: 'librarian', branch: null } },
    members: id ? members[id - 765_400] : { rows: members.slice(searchParams.get('q') ? 30 : 0), total: 40 },
    shelf: { books: [{ name: 'Zyxw' }, null].map((author, index) => ({ cover: `/api/covers/zyxw${index}`, author })) },
    news: searchParams.get('page') === '1' ? { stories } : { stories: null },
  }
  const headers = { 'content-type': 'application/json', 'x-request-id': 'req-41', 'x-account': 'Zyxw' }
  return response.writeHead(200, headers).end(JSON.stringify(answers[kind]))
}

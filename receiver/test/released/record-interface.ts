// Records the interface that a release's docs show: record-interface.ts BUILT_CHECKOUT
import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { useScratchUntilExit } from '../../../e2e/support/global-setup.ts'
import { readInterface } from './interface.ts'

useScratchUntilExit()
const root = resolve(process.argv[2] ?? '.')
const commit = execFileSync('git', ['rev-parse', '--short=7', 'HEAD'], { cwd: root }).toString().trim()
const folder = join(import.meta.dirname, 'interfaces')

const FOR_DEVELOPERS = ['architecture.md', 'development.md', 'performance.md']
const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md') && !FOR_DEVELOPERS.includes(name))
const docs = ['README.md', ...pages.map((name) => `docs/${name}`)].map((page) => readFileSync(join(root, page), 'utf8'))
const wordsIn = (text: string): string[] => text.match(/[a-z$][\w$]*/gi) ?? []
const wordsInCode = new Set(docs.flatMap((page) => page.match(/```[^]*?```|`.+?`/g) ?? []).flatMap(wordsIn))
const isDocumented = (path: string) =>
  wordsIn(path).every((word) => wordsInCode.has(word) || /^\$(props|slots)$/.test(word))

// Routes and flags describe themselves, in the OpenAPI file and in `--help`. A type counts only as far as the docs name it.
const lines = Object.entries(await readInterface(root)).flatMap(([subject, names]) => {
  if (!subject.startsWith('type ')) return [`${subject}:`, ...names].join(' ')
  return isDocumented(subject.split(' ').at(-1)!) ? [`${subject}:`, ...names.filter(isDocumented)].join(' ') : []
})

mkdirSync(folder, { recursive: true })
writeFileSync(join(folder, `${commit}.txt`), `${lines.join('\n')}\n`, { flag: 'wx' })
console.log(`Recorded ${join(folder, commit)}.txt`)

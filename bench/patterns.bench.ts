// Looks for regular expressions that can take exponential time: npm run bench patterns.
// Fuzzing seldom finds the input for one, and a few hundred bytes of it would stop the receiver for good.
import { readFileSync } from 'node:fs'
import { globSync } from 'glob'
import { check } from 'recheck'
import ts from 'typescript'

const SOURCES = '{receiver,protocol,plugin}/src/**/*.ts'
const REPEATED_GROUP = /\)(?:[*+]|\{\d+,)/
const TIMEOUT_MS = 120_000
/** By file: the start of a pattern that only ever gets a few characters. */
const ON_SHORT_TEXT: Record<string, string> = { 'receiver/src/analysis/stack/script-url.ts': '^(?:[A-Z]?(?=' }

interface Found {
  file: string
  pattern: RegExp
}

function writtenIn(file: string): Found[] {
  const found: Found[] = []
  function visit(node: ts.Node): void {
    if (ts.isRegularExpressionLiteral(node)) {
      const end = node.text.lastIndexOf('/')
      found.push({ file, pattern: RegExp(node.text.slice(1, end), node.text.slice(end + 1)) })
    }
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest))
  return found
}

/** Those that the receiver's modules put together from parts as they load. */
async function builtIn(files: string[]): Promise<Found[]> {
  const found: Found[] = []
  const Native = RegExp
  function note(pattern: RegExp): RegExp {
    const caller = new Error().stack!.split('\n')[3]!
    const file = files.find((one) => caller.includes(one))
    if (file) found.push({ file, pattern })
    return pattern
  }
  const build = (parts: unknown[]) => new Native(...(parts as [string, string]))
  globalThis.RegExp = new Proxy(Native, {
    construct: (_target, parts) => note(build(parts)),
    apply: (_target, _this, parts) => note(build(parts)),
  })
  try {
    for (const file of files)
      if (/^(?!plugin)/.test(file) && /\bRegExp\(/.test(readFileSync(file, 'utf8'))) await import(`../${file}`)
  } finally {
    globalThis.RegExp = Native
  }
  return found
}

const files = globSync(SOURCES, { posix: true }).sort()
const built = await builtIn(files)
const all = [...files.flatMap(writtenIn), ...built]
const suspects = all.filter(({ file, pattern: { source } }) => {
  const excused = ON_SHORT_TEXT[file]
  return REPEATED_GROUP.test(source) && !(excused && source.startsWith(excused))
})
console.log(`${all.length} patterns, ${built.length} of them built from parts. ${suspects.length} repeat a group.`)

for (const { file, pattern } of suspects) {
  const result = await check(pattern.source, pattern.flags.replace('d', ''), { timeout: TIMEOUT_MS, randomSeed: 1 })
  if (result.status === 'unknown') console.log(`${file}: no verdict (${result.error.kind}) on ${pattern}`)
  else if (result.complexity.type === 'exponential' && result.status === 'vulnerable')
    console.log(`${file}: ${pattern} takes exponential time on ${result.attack.pattern}`)
  else continue
  process.exitCode = 1
}

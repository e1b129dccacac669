import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { scratchFolder } from '../../../e2e/support/scratch.ts'

export function folderOf(files: Record<string, string | Buffer>): string {
  const folder = scratchFolder()
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll(sep, '/'))
    .sort()
}

/** A map that sends the start of a script to the first line of `src/<name>.js`. */
export function mapText(name: string, fields = {}): string {
  const source = { sources: [`../src/${name}.js`], sourcesContent: [`${name}()`] }
  return JSON.stringify({ version: 3, ...source, names: [], mappings: 'AAAA', ...fields })
}

/** A script and its map for each name. */
export function scripts(...names: string[]): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => [
      [`${name}.js`, `${name}()`],
      [`${name}.js.map`, mapText(name)],
    ]),
  )
}

export function recordingLog() {
  const log = { infos: [] as string[], warnings: [] as string[] }
  return { ...log, info: (line) => void log.infos.push(line), warn: (line) => void log.warnings.push(line) }
}

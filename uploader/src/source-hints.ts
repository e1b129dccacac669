import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { SourceHints } from '@vue-witness/protocol'
import { escape, glob } from 'glob'

const WEBPACK_PREFIX = /^webpack:\/\/(?:@[^/]+\/)?[^/]*\//
const SOURCE_FILE = /\.(?:vue|[cm]?[jt]sx?)$/

interface MapEntry {
  source: string
  /** The source with the map's `sourceRoot` before it. */
  rooted: string
  content: unknown
}

/** Finds on disk the sources whose names in the map would mislead the receiver. A bad map gives no paths. */
export async function sourceHints(mapFile: string, mapText: string, root: string): Promise<SourceHints> {
  const fromRoot = (file: string) => relative(root, file).split(sep).join('/')
  const paths = new Map<string, string>()
  const lost: { source: string; name: string; content: string }[] = []

  for (const { source, rooted, content } of readEntries(mapText)) {
    const named = namedPath(rooted)
    const file = resolve(WEBPACK_PREFIX.test(rooted) ? root : dirname(mapFile), named)
    if (named.includes('node_modules')) continue
    if (isAbsolute(named) && existsSync(file)) paths.set(source, fromRoot(file))
    else if (typeof content === 'string' && SOURCE_FILE.test(file) && !existsSync(file))
      lost.push({ source, name: basename(file), content })
  }

  const onDisk = await filesNamed(new Set(lost.map(({ name }) => name)), root)
  for (const { source, name, content } of lost) {
    const namesakes = onDisk.filter((file) => basename(file) === name)
    const texts = await Promise.all(namesakes.map((file) => readFile(file, 'utf8').catch(() => undefined)))
    const [match, ...others] = namesakes.filter((_, index) => isSameText(texts[index], content))
    if (match && others.length === 0) paths.set(source, fromRoot(match))
  }
  return { mapFolder: fromRoot(dirname(mapFile)), paths: Object.fromEntries(paths) }
}

function readEntries(mapText: string): MapEntry[] {
  try {
    return entriesOf(JSON.parse(mapText.replace(/^\uFEFF?(?:\)\]\}'.*)?/, '')))
  } catch {
    return []
  }
}

function entriesOf({ sections, sources, sourcesContent, sourceRoot }: Record<string, unknown>): MapEntry[] {
  if (Array.isArray(sections)) return sections.flatMap((section) => entriesOf(section.map))
  if (!Array.isArray(sources)) return []
  const prefix = typeof sourceRoot === 'string' && sourceRoot ? sourceRoot.replace(/\/?$/, '/') : ''
  return sources.flatMap((source, index) => {
    if (typeof source !== 'string') return []
    const rooted = source.includes('://') ? source : prefix + source
    return { source, rooted, content: Array.isArray(sourcesContent) ? sourcesContent[index] : null }
  })
}

function namedPath(source: string): string {
  const path = source.replace(WEBPACK_PREFIX, '').replace(/\?.*/, '')
  try {
    return path.startsWith('file:') ? fileURLToPath(path) : path
  } catch {
    return path
  }
}

async function filesNamed(names: Set<string>, root: string): Promise<string[]> {
  if (names.size === 0) return []
  const patterns = [...names].map((name) => `**/${escape(name)}`)
  const found = await glob(patterns, { cwd: root, nodir: true, ignore: '**/node_modules/**' }).catch(() => [])
  return found.map((file) => join(root, file))
}

// Loaders drop a byte-order mark, and some change line ends.
function isSameText(onDisk: string | undefined, inMap: string): boolean {
  return onDisk?.replaceAll('\r', '').trim() === inMap.replaceAll('\r', '').trim()
}

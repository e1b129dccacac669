import { posix } from 'node:path'
import { lazy, memoized } from '../../frames/lazy.ts'
import type { SourceFile } from '../source-file.ts'
import { readCode, type Code } from './code.ts'
import { normaliseName, type Tag } from './piece.ts'

/**
 * The characters that may be parsed of one release, for one issue. Parsing blocks the thread that also resolves
 * reports.
 */
const MAX_PARSED_LENGTH = 500_000
const STORE = /\bdefineStore\b|\bmutations\b|\bcreateStore\b|\bVuex\.Store\b/
const STORE_FOLDER = /(?:^|\/)stores?\//

/** A tag in a parent's template that stands for a component. */
export interface Use {
  parent: Code
  tag: Tag
}

/** A release's files, which are parsed when they are first asked for. `ancestors` enclosed the failing component, nearest first. */
export function readApp(given: SourceFile[], ancestors: string[] = []) {
  const files = new Map(given.map((file) => [file.path, file]))
  const parsed = new Map<string, Code>()
  const stores = lazy(() => new Set(given.filter(isStore)))
  const byStem = lazy(() => new Map(given.map(({ path }) => [stemOf(path), path])))
  let lengthLeft = MAX_PARSED_LENGTH
  const normalisedText = memoized(({ content }: SourceFile) => normaliseName(content ?? ''))

  function code(path: string | null | undefined): Code | undefined {
    const file = files.get(path ?? '')
    if (file?.content == null) return
    if (!parsed.has(file.path) && lengthLeft > 0) {
      lengthLeft -= file.content.length
      parsed.set(file.path, readCode({ ...file, content: file.content }))
    }
    return parsed.get(file.path)
  }

  function where(test: (file: SourceFile) => boolean): Code[] {
    return given.flatMap((file) => (file.content && test(file) && code(file.path)) || [])
  }

  /** The file that an import names. Where an alias such as `@/` leads is not known, so the rest must be unique. */
  function resolve(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('.')) return byStem().get(stemOf(posix.join(posix.dirname(from), specifier)))
    const tail = /^(?:[@~#]\w*|src)(\/.+)/.exec(stemOf(specifier))?.[1]
    const found = tail ? [...byStem()].filter(([stem]) => `/${stem}`.endsWith(tail)) : []
    return (found.length === 1 ? found[0] : found.find(([stem]) => stem === `src${tail}`))?.[1]
  }

  /** The import behind a tag, through any other name that `components` gives it. */
  function moduleOf(parent: Code, name: string, mayBeAlias = true): string | undefined {
    for (const { flows, module, part } of parent.pieces) {
      const flow =
        part?.name === 'template'
          ? undefined
          : flows.find(({ to }) => normaliseName(to.at(-1) ?? '') === normaliseName(name))
      const alias = mayBeAlias ? flow?.from[0]?.[0] : undefined
      const found = flow && (module ?? (alias && moduleOf(parent, alias, false)))
      if (found) return found
    }
  }

  /** The tags that use a component. If some are in a known ancestor, only those of the nearest one. */
  function usesOf(child: Code): Use[] {
    const names = namesOf(child)
    const mentions = (file: SourceFile): boolean => names.some((name) => normalisedText(file).includes(name))
    const depthOf = (file: SourceFile) => ancestors.findIndex((name) => namesOf(file).includes(normaliseName(name)))
    // A `<script setup>` always has a name, so it would be among the ancestors.
    const mayBeParent = (file: SourceFile) =>
      ancestors.length === 0 || depthOf(file) >= 0 || !/<script[^>]*\bsetup\b/.test(file.content!)
    const parents = where((file) => file.path.endsWith('.vue') && mentions(file) && mayBeParent(file))

    const uses = parents.flatMap((parent) => {
      const isChild = (name: string): boolean => {
        const module = moduleOf(parent, name)
        const path = module && resolve(parent.path, module)
        return path ? path === child.path : !module && names.includes(normaliseName(name))
      }
      const named = [...new Set(parent.tags.map(({ name }) => name))].filter(isChild)
      return parent.tags.filter(({ name }) => named.includes(name)).map((tag) => ({ parent, tag }))
    })
    const nearest = Math.min(...uses.map(({ parent }) => depthOf(parent)).filter((depth) => depth >= 0))
    return nearest === Infinity ? uses : uses.filter(({ parent }) => depthOf(parent) === nearest)
  }

  /** The files of Pinia's and Vuex's stores that hold a word. */
  function storesWith(word: string): Code[] {
    return where((file) => stores().has(file) && normalisedText(file).includes(normaliseName(word)))
  }

  function exportersOf(name: string): Code[] {
    const declaration = RegExp(`export (?:const|(?:async )?function) ${name}\\b`)
    return where(({ content }) => declaration.test(content!))
  }

  return { files, code, resolve, storesWith, usesOf: memoized(usesOf), exportersOf: memoized(exportersOf) }
}

export type App = ReturnType<typeof readApp>

export function isStore({ path, content }: SourceFile): boolean {
  return !path.endsWith('.vue') && (STORE_FOLDER.test(path) || STORE.test(content ?? ''))
}

/** A module's path without its extension or a last `/index`. */
export function stemOf(path: string): string {
  return path.replace(/\.(?:vue|[cm]?[jt]sx?)$/, '').replace(/\/index$|\/$/, '')
}

/** What a component may be called with no import: by its file, by its folders too as in Nuxt, or by its `name`. */
function namesOf({ path, content }: SourceFile): string[] {
  const stem = stemOf(path)
  const option = /(?:default|defineComponent\(|defineOptions\(|extend\()\s*\{\s*name: ?['"]([\w-]+)/.exec(content ?? '')
  const inFolders = stem.split('components/').at(-1)!.replaceAll('/', '')
  return [posix.basename(stem), posix.basename(path, '.vue'), inFolders, option?.[1] ?? []].flat().map(normaliseName)
}

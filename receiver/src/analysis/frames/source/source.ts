import type { Program } from '@babel/types'
import type { SourceHints } from '@vue-witness/protocol'
import { cut, storable } from '../../../text/clean.ts'
import { lazy } from '../lazy.ts'
import { indexLines, type Lines } from '../lines.ts'
import type { SourceEntry } from '../map/read.ts'
import { readComponent, type Component } from './component.ts'
import { outline, parseBlock, type Block, type NamedRange } from './outline.ts'
import { isAppPath, sourcePath } from './path.ts'

const MAX_PATH_LENGTH = 500

/** An original file. What is learnt from its content is worked out when a frame first needs it. */
export interface Source {
  /** Empty if the map does not name it. */
  path: string
  content: string | null
  inApp: boolean
  /** A loader's output under the name of a file. Its lines are not the file's. */
  isCompiled: boolean
  /** The loader's output is only the script block, padded with blank lines so that its line numbers match the file's. */
  isPadded: boolean
  lines(): Lines
  component(): Component | undefined
  functions(): NamedRange[]
  /** The trees of its scripts, which are too large to keep. */
  programs(): Program[]
}

/** The map's sources in their order, then the templates that the uploader has added. */
export function describeSources(entries: SourceEntry[], hints: SourceHints): Source[] {
  const inMap = entries.map((entry) => ({
    ...entry,
    path: entry.name === null ? '' : sourcePath(entry.name, entry, hints),
  }))
  const templates = new Map(Object.entries(hints.templates ?? {}))
  const compiled = new Set(hints.compiled)
  const added = [...templates].map(([path, content]) => ({
    name: path,
    path,
    content,
    isIgnored: false,
  }))
  // Vue 2.6 and older pad every script. Later compilers pad none, and a script begins with a line end of its own.
  const isVue26 = entries.some(({ content }) => content?.slice(0, 100).includes('var _h=_vm.$createElement'))
  const padding = isVue26 ? /^\r?\n/ : /^(?:\r?\n){4}/
  return [...inMap, ...added].map(({ name, path, content: given, isIgnored }) => {
    // vue-loader 17 puts the HTML from Pug in place of the file, though the script's mappings are to the file.
    const content = (given?.startsWith('<') && templates.get(path)) || given
    const isVue = path.endsWith('.vue')
    const isCompiled = compiled.has(name ?? '') || isLoaderOutput(name ?? '', content, isVue)
    const isPadded = isVue && isCompiled && padding.test(content ?? '')
    const component = lazy(() => (isVue && content && !isCompiled ? readComponent(content) : undefined))

    function readScripts<T>(read: (content: string, block: Block) => T[]): T[] {
      const whole = { start: 0, end: content?.length ?? 0, lang: path.split('.').at(-1)!, isSetup: false }
      if (isPadded)
        return ['ts', 'tsx'].map((lang) => read(content!, { ...whole, lang })).find(({ length }) => length > 0) ?? []
      return (isVue ? (component()?.scripts ?? []) : [whole]).flatMap((block) => read(content ?? '', block))
    }

    return {
      path: storable(cut(path, MAX_PATH_LENGTH)),
      content,
      inApp: !isIgnored && isAppPath(path),
      isCompiled,
      isPadded,
      lines: lazy(() => indexLines(content ?? '')),
      component,
      functions: lazy(() => readScripts(outline)),
      programs: () => readScripts((text, block) => [parseBlock(text, block) ?? []].flat()),
    }
  })
}

/** The `.vue` file that a loader's output was made from, if the map or the uploader has it. */
export function wholeFile(sources: Source[], { path }: Source): Source | undefined {
  return sources.find((source) => source.path === path && !source.isCompiled)
}

function isLoaderOutput(name: string, content: string | null, isVue: boolean): boolean {
  if (content === null) return isVue && name.includes('?')
  // Outside `.vue` files, only a compiled `.html` or `.pug` template counts.
  return isVue
    ? !/^\uFEFF?[ \t]*<(?:template|script)\b/m.test(content)
    : /\.(?:html|pug)\b/.test(name) && content.startsWith('var render =')
}

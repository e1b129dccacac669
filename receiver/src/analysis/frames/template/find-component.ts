import { posix } from 'node:path'
import type { Bundle } from '../bundle.ts'
import { indexBefore, mappingAt, NO_SOURCE } from '../map/mappings.ts'
import { openerBefore } from '../script/brackets.ts'
import type { Script } from '../script/script.ts'
import { wholeFile, type Source } from '../source/source.ts'
import type { RenderFunction } from './find-render-function.ts'
import { isSite, type Mention } from './mentions.ts'

/** The share of a render function's names that its template must have. */
const MIN_COVERAGE = 0.75
/** What the compiler adds for its own set-up, for `v-model` and for modifiers. */
const ADDED_NAMES = new Set(
  `[] $createElement $forceUpdate $set $slots _setupProxy _value altKey apply button call checked composing concat ctrlKey
  currentTarget filter indexOf isArray key keyCode map metaKey multiple options preventDefault prototype selected
  shiftKey slice stopPropagation target trim type value`.split(/\s+/),
)

/** A minifier may put inlined helpers between a component's script and its render function. */
const MAPPINGS_LOOKED_BACK = 200

/** The `.vue` file that is mapped last, up to the mapping with this index and after the one with `first`. */
export function componentBefore({ mappings, sources }: Bundle, index: number, first = -1): Source | undefined {
  for (let at = index; at > Math.max(first, index - MAPPINGS_LOOKED_BACK); at--) {
    const source = sources[mappingAt(mappings, at)?.source ?? NO_SOURCE]
    if (source?.path.endsWith('.vue')) return source
  }
}

/** The file that a render function was compiled from. `mapped` is what the function itself is mapped to, if anything. */
export function findComponent(
  bundle: Bundle,
  render: RenderFunction,
  mapped: Source | undefined,
  compiled: Mention[],
): Source | undefined {
  const { mappings, script, sources } = bundle
  const components = sources.filter(({ path, isCompiled }) => path.endsWith('.vue') && !isCompiled)

  // webpack maps the function to the compiler's output, which bears the file's name.
  if (mapped && (mapped.isCompiled || (mapped.content === null && mapped.path.endsWith('.vue')))) {
    const twin = wholeFile(sources, mapped)
    if (twin) return twin
    const folderless = likeliest(
      components.filter(({ path }) => path === posix.basename(mapped.path)),
      compiled,
    )
    return folderless ? { ...folderless, path: mapped.path } : mapped
  }

  // Vite puts the function after its component's script, if the component has one.
  const indexAt = (offset: number) => indexBefore(mappings, script.lines.pointAt(offset))
  const previous = componentBefore(bundle, indexAt(render.start))
  if (render.version === 2)
    return previous?.content === null
      ? previous
      : likeliest(previous ? [previous, ...components] : components, compiled)

  const own =
    render.setup === undefined ? undefined : componentBefore(bundle, indexAt(render.start), indexAt(render.setup))
  const file = own && (wholeFile(sources, own) ?? own)
  if (file && (!file.component() || file.component()!.templateBlock)) return file
  const name = render.setup === undefined ? undefined : componentName(script, render.setup)
  const namesakes = components.filter(({ path }) => posix.basename(path, '.vue') === name)
  if (name !== undefined)
    return likeliest(previous && namesakes.includes(previous) ? [previous, ...namesakes] : namesakes, compiled)
  // With no names to go by, any template would fit.
  return namesOf(compiled).size > 0 || mapped?.component()
    ? likeliest([mapped, previous].flatMap((one) => (one?.component() ? [one] : [])).concat(components), compiled)
    : undefined
}

/** Since Vue 3.2.34, a `<script setup>` component bears its file's name. */
function componentName({ code, text }: Script, setup: number): string | undefined {
  const options = openerBefore(code(), setup - 1)
  return /\b__name: ?["'`]([^"'`]+)/.exec(text.slice(Math.max(0, options), setup))?.[1]
}

/** Of the components whose templates have most of the render function's names, the most similar, and first on a tie. */
function likeliest(components: Source[], compiled: Mention[]): Source | undefined {
  const names = [...namesOf(compiled)]
  const features = featuresOf(compiled)
  let best: { source: Source; fit: number } | undefined
  for (const source of components) {
    const covers = (has: (name: string) => boolean) => names.filter(has).length >= MIN_COVERAGE * names.length
    const content = source.content ?? ''
    const block = covers((name) => content.includes(name)) && source.component()?.templateBlock
    if (!block) continue

    const written = source.component()!.template()?.mentions
    const words = written ? namesOf(written) : new Set(content.slice(block.start, block.end).match(/[\w$]+/g))
    if (!covers((name) => words.has(name))) continue
    const fit = written ? similarity(features, featuresOf(written)) : MIN_COVERAGE
    if (fit === 1) return source
    if (!best || fit > best.fit) best = { source, fit }
  }
  return best?.source
}

function namesOf(mentions: Mention[]): Set<string> {
  return new Set(
    mentions
      .filter((mention) => !isSite(mention))
      .map(({ name }) => name)
      .filter((name) => !/^_\w{1,4}$/.test(name) && !ADDED_NAMES.has(name)),
  )
}

function featuresOf(mentions: Mention[]): Set<string> {
  return new Set(
    [...namesOf(mentions), ...mentions.map(({ setting }) => `${setting.tag}.${setting.staticClass}`)].filter(
      (feature) => feature !== '.',
    ),
  )
}

function similarity(a: Set<string>, b: Set<string>): number {
  const shared = [...a].filter((item) => b.has(item)).length
  return shared === a.size && shared === b.size ? 1 : (2 * shared) / (a.size + b.size)
}

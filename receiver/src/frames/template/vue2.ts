import { posix } from 'node:path'
import type { Bundle, Place } from '../locate.ts'
import { indexBefore, mappingAt } from '../map/mappings.ts'
import { openerBefore } from '../script/brackets.ts'
import type { Source } from '../source/source.ts'
import { matchMention, overlap, ownNames } from './match.ts'
import type { Mention } from './mentions.ts'
import { placeByText, placeInTemplate } from './place.ts'
import { readRenderFunction, type RenderFunction } from './render-function.ts'

const MIN_OVERLAP = 0.6
/** Vite puts a render function after its component's script, though inlined helpers may come between. */
const MAPPINGS_LOOKED_BACK = 200

/** No map covers a Vue 2 template, so the render function in the built script is compared with the template itself. */
export function placeInVue2Template(bundle: Bundle, render: RenderFunction, offset: number): Place | undefined {
  const compiled = readRenderFunction(bundle.script, render)
  const source = findComponent(bundle, render, offset, compiled)
  if (!source) return
  const target = mentionAt(bundle.script.code(), compiled, offset)
  const chain = target ? [...target.path, target.name] : []
  const template = source.component()?.template()
  if (!target || !template) return placeByText(source, chain)
  return placeInTemplate(
    source,
    matchMention(target, compiled, template.mentions).map((mention) => mention.offset),
    chain,
  )
}

function findComponent(
  bundle: Bundle,
  render: RenderFunction,
  offset: number,
  compiled: Mention[],
): Source | undefined {
  const { mappings, script, sources } = bundle
  const index = indexBefore(mappings, script.lines.pointAt(offset))
  const sourceAt = (at: number) => sources[mappingAt(mappings, at)?.source ?? -1]
  const fit = (source: Source) => fitOf(source, compiled)
  const components = sources.filter((source) => source.path.endsWith('.vue') && !source.isCompiled)

  // webpack maps the function to the compiler's output, which bears the file's name.
  const mapped = sourceAt(index)
  const isMapped = index > indexBefore(mappings, script.lines.pointAt(render.start))
  if (mapped && isMapped && (mapped.isCompiled || mapped.content === null)) {
    const twin = components.find(({ path }) => path === mapped.path)
    const lostTwins = components.filter(({ path }) => path === posix.basename(mapped.path))
    const lostTwin = bestOf(lostTwins, fit)
    return twin ?? (lostTwin ? { ...lostTwin, path: mapped.path } : mapped)
  }

  const before = Array.from({ length: MAPPINGS_LOOKED_BACK }, (_, back) => sourceAt(index - back))
  const nearest = before.find((source) => source?.path.endsWith('.vue'))
  if (nearest && (nearest.content === null || fit(nearest) > 0.9)) return nearest
  const names = [...ownNames(compiled)]
  const likely = components.filter(
    ({ content }) => names.filter((name) => content?.includes(name)).length >= MIN_OVERLAP * names.length,
  )
  return bestOf(nearest ? [nearest, ...likely] : likely, fit)
}

function fitOf(source: Source, compiled: Mention[]): number {
  const component = source.component()
  const template = component?.template()
  if (template) return overlap(compiled, template.mentions)
  const block = component?.templateBlock
  const text = block ? source.content!.slice(block.start, block.end) : ''
  const names = [...ownNames(compiled)]
  return names.filter((name) => text.includes(name)).length / (names.length || 1)
}

/** The first of the best, if it is good enough. */
function bestOf(sources: Source[], fit: (source: Source) => number): Source | undefined {
  const fits = sources.map(fit)
  const top = Math.max(MIN_OVERLAP, ...fits)
  return sources[fits.indexOf(top)]
}

/** Engines point at a name, at the start of its chain, or at the bracket of its call. */
function mentionAt(code: string, mentions: Mention[], offset: number): Mention | undefined {
  let at = offset
  if (code[at] === '(' && code[at - 1] === ')') at = openerBefore(code, at - 1)
  if (code[at] === '(' && /[\w$]/.test(code[at - 1]!))
    return (
      mentions.find(({ offset, name }) => offset + name.length === at) ??
      mentions.find(({ offset }) => offset === at - 2)
    )
  const rest = /^(?:[\w$]*\??\.?\[?)/.exec(code.slice(at, at + 100))![0]
  return (
    mentions.find((mention) => mention.offset === at) ?? mentions.find((mention) => mention.offset === at + rest.length)
  )
}

import type { Point } from '../lines.ts'
import type { Place } from '../locate.ts'
import type { Source } from '../source/source.ts'
import { placeByText, placeInTemplate } from './place.ts'

/** Vue 3 maps its templates, but to the HTML that Pug gives, and in places to a neighbouring expression. */
export function placeInVue3Template(source: Source, offset: number, compiledChain: string[]): Place {
  const chain = asWritten(compiledChain)
  const template = source.component()?.template()
  if (!template) return placeByText(source, chain)

  const lines = source.lines()
  const mentions = template.mentions.filter(({ name }) => name === chain.at(-1)).map((mention) => mention.offset)
  const { line } = lines.pointAt(offset)
  if (mentions.length === 0 || mentions.some((at) => lines.pointAt(at).line === line))
    return placeInTemplate(source, [offset], chain)

  const own = template.expressions.find(({ start, end }) => start <= offset && offset <= end)
  const inOwn = own ? mentions.filter((at) => own.start <= at && at < own.end) : []
  return inOwn.length > 0 ? placeInTemplate(source, inOwn, chain) : placeByText(source, chain)
}

/** A template in another language has no mappings, or has them to the first line of its HTML, wherever that falls. */
export function placeInForeignTemplate(
  source: Source | undefined,
  mapped: Point | undefined,
  compiledChain: string[],
): Place | undefined {
  const block = source?.component()?.templateBlock
  if (!source || !block || block.lang === 'html') return
  const chain = asWritten(compiledChain)
  if (mapped?.line === 0) return placeByText(source, chain)
  const name = chain.at(-1)
  if (!name || (mapped && source.lines().text(mapped.line).includes(name))) return
  return source.content!.slice(block.start, block.end).includes(chain.join('.'))
    ? placeByText(source, chain)
    : undefined
}

/** A template reads a ref without `.value`. */
function asWritten(chain: string[]): string[] {
  return chain[0] === 'value' ? chain.slice(1) : chain
}

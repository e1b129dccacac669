import type { Place } from '../locate.ts'
import type { Source } from '../source/source.ts'
import { placeByText, placeInTemplate } from './place.ts'

/** Vue 3 maps its templates, but to the HTML that Pug gives, and in places to a neighbouring expression. */
export function placeInVue3Template(source: Source, offset: number, compiledChain: string[]): Place {
  // A template reads a ref without `.value`.
  const chain = compiledChain[0] === 'value' ? compiledChain.slice(1) : compiledChain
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

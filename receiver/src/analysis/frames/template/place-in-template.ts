import type { Place } from '../bundle.ts'
import { anchorAmong, lineAnchor } from '../source/anchor.ts'
import type { Source } from '../source/source.ts'

const FUNCTION_NAME = 'template'

/** Gives a line only if all the offsets that are in question lie on it. `chain` holds the names that were being read. */
export function placeInTemplate(source: Source, offsets: number[], chain: string[]): Place {
  const lines = source.lines()
  const [point, ...others] = offsets.map(lines.pointAt)
  if (!point || others.some(({ line }) => line !== point.line))
    return { source, point: null, function: FUNCTION_NAME, anchor: chain.join('.') }

  const offset = offsets[0]!
  const expressions = source.component()?.template()?.expressions ?? []
  const own = expressions.find(({ start, end }) => start <= offset && offset <= end)
  const place = { source, point, function: FUNCTION_NAME, alternatives: others.length }
  if (!own) return { ...place, anchor: lineAnchor(lines, point.line, 0) }

  // Anchor on the expression alone, so that a change to the markup around it keeps the fingerprint.
  const pieces = expressions
    .filter(({ start }) => start <= own.start)
    .sort((a, b) => a.start - b.start)
    .flatMap(({ start, end }) => source.content!.slice(start, end).split('\n'))
  const index = pieces.length - 1 - (lines.pointAt(own.end).line - point.line)
  return { ...place, anchor: anchorAmong(pieces[index] ?? '', pieces.slice(0, index)) }
}

/** For a template in another language, such as Pug: the chain's own text, if just one line has it. */
export function placeByText(source: Source, chain: string[]): Place {
  const block = source.component()?.templateBlock
  if (!block || chain.length === 0 || !chain.every((name) => /^(?:[\w$]+|\[\])$/.test(name)))
    return placeInTemplate(source, [], chain)
  const steps = chain.map((name) =>
    name === '[]' ? '\\[[^\\]\\n]*\\]' : `(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])`,
  )
  const found = source.content!.slice(block.start, block.end).matchAll(new RegExp(steps.join('[?!]?\\.?'), 'g'))
  return placeInTemplate(
    source,
    [...found].map(({ index }) => block.start + index),
    chain,
  )
}

/** A template reads a ref without `.value`. */
export function withoutRefValue(chain: string[]): string[] {
  return chain[0] === 'value' ? chain.slice(1) : chain
}

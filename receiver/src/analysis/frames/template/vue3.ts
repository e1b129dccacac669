import type { Place } from '../bundle.ts'
import type { Point } from '../lines.ts'
import type { Source } from '../source/source.ts'
import { withoutRefValue, placeByText, placeInTemplate } from './place-in-template.ts'
import type { Template } from './template.ts'

const MAX_CHAIN_LENGTH = 200

/** Vue 3 maps its templates, but to the HTML that Pug gives, and in places to a neighbouring expression. */
export function placeInVue3Template(source: Source, mapped: Point, compiledChain: string[]): Place {
  const chain = withoutRefValue(compiledChain)
  const template = source.component()?.template()
  if (!template) return placeByText(source, chain)

  const lines = source.lines()
  const offset = offsetInTemplate(source, template, mapped)
  const mentions = template.mentions.filter(({ name }) => name === chain.at(-1)).map((mention) => mention.offset)
  const { line } = lines.pointAt(offset)
  if (mentions.length === 0 || mentions.some((at) => lines.pointAt(at).line === line))
    return placeInTemplate(source, [ownToken(source, offset, chain.at(-1))], chain)

  const own = template.expressions.find(({ start, end }) => start <= offset && offset <= end)
  const inOwn = own ? mentions.filter((at) => own.start <= at && at < own.end) : []
  return inOwn.length > 0 ? placeInTemplate(source, inOwn, chain) : placeByText(source, chain)
}

/** Vapor maps all that follows a variable to the variable's end. This finds the property or the callee that is meant. */
function ownToken({ content }: Source, offset: number, name: string | undefined): number {
  const after = content!.slice(offset, offset + MAX_CHAIN_LENGTH)
  if (name === undefined && after.startsWith('(')) {
    const before = content!.slice(Math.max(0, offset - MAX_CHAIN_LENGTH), offset)
    return offset - before.split(/[^\w$]/).at(-1)!.length
  }
  const steps = after.matchAll(/[?!]?\.([\w$]+)/gy)
  const [step, twin] = [...steps].filter(([, key]) => key === name)
  return step && !twin ? offset + step.index + step[0].length - name!.length : offset
}

/** Whether a mapping leads to code that has a name: in a template, to its expression; elsewhere, to its line. */
export function isMappedTo(source: Source, mapped: Point, name: string): boolean {
  if (source.isCompiled) return false
  if (source.content === null) return true
  const template = source.component()?.template()
  const offset = template && offsetInTemplate(source, template, mapped)
  const own = template?.expressions.find(({ start, end }) => start <= offset! && offset! <= end)
  if (own) return source.content.slice(own.start, own.end).includes(name)
  const block = source.component()?.templateBlock
  return !(block && block.start <= offset! && offset! < block.end) && source.lines().text(mapped.line).includes(name)
}

/** Vue 3 maps all of an expression to its first line: columns run on past the line's end, with entities decoded. */
function offsetInTemplate(source: Source, { expressions }: Template, { line, column }: Point): number {
  const lines = source.lines()
  const lineEnd = lines.offsetOf({ line, column: lines.text(line).length })
  let offset = lines.offsetOf({ line, column })
  const own = expressions.find(({ start, end }) => start <= Math.min(offset, lineEnd) && offset <= end)
  if (!own) return Math.min(offset, lineEnd)
  if (lines.pointAt(own.start).line < line) return offset
  for (const entity of source.content!.slice(own.start, own.end).matchAll(/&#?\w+;/g))
    if (own.start + entity.index < offset) offset += entity[0].length - 1
  return Math.min(offset, own.end)
}

/** A template in a language such as Pug has no mappings, or they all lead to the first line of the generated HTML. */
export function placeInForeignTemplate(
  source: Source | undefined,
  mapped: Point | undefined,
  compiledChain: string[],
): Place | undefined {
  const block = source?.component()?.templateBlock
  if (!source || !block || block.lang === 'html') return
  const chain = withoutRefValue(compiledChain)
  if (mapped?.line === 0) return placeByText(source, chain)
  const name = chain.at(-1)
  if (!name || (mapped && source.lines().text(mapped.line).includes(name))) return
  return source.content!.slice(block.start, block.end).includes(chain.join('.'))
    ? placeByText(source, chain)
    : undefined
}

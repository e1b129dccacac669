import { findInlinedCall } from './inlined-call.ts'
import type { Point } from './lines.ts'
import type { Bundle, Place } from './locate.ts'
import { indexBefore, mappingAt } from './map/mappings.ts'
import { chainAt } from './script/chain.ts'
import { lineAnchor } from './source/anchor.ts'
import { functionAt } from './source/outline.ts'
import type { Source } from './source/source.ts'
import { placeInVue3Template } from './template/vue3.ts'

const NO_CODE = /^[\s})\];,]*(?:<\/script>\s*)?$/

/** `offset` is that of `generated` in the script, if the script has such a position. */
export function placeByMapping(bundle: Bundle, generated: Point, offset: number | undefined): Place | undefined {
  const inlined = offset === undefined ? undefined : findInlinedCall(bundle, offset)
  if (inlined) return placeAt(inlined.source, inlined.point, [])

  const mapping = mappingAt(bundle.mappings, indexBefore(bundle.mappings, generated))
  const source = mapping?.generatedLine === generated.line ? bundle.sources[mapping.source] : undefined
  if (!mapping || !source) return
  if (offset === undefined) return placeAt(source, mapping, [])

  // Code that a bundler adds may have no mappings, and then seems to belong to the end of the file before it.
  const code = bundle.script.code()
  const gap = code.slice(offset - (generated.column - mapping.generatedColumn), offset)
  if (source.content && /\{|=>/.test(gap) && NO_CODE.test(source.lines().text(mapping.line))) return
  return placeAt(source, mapping, chainAt(code, offset))
}

function placeAt(source: Source, mapped: Point | null, chain: string[]): Place {
  if (!mapped || source.isCompiled) return { source, point: null, function: null, anchor: chain.join('.') }
  const point = { line: mapped.line, column: mapped.column }
  if (source.content === null) return { source, point, function: null, anchor: null }

  const lines = source.lines()
  const text = lines.text(point.line)
  const offset = lines.offsetOf({ line: point.line, column: Math.min(point.column, text.length) })
  const block = source.component()?.templateBlock
  if (block && block.start <= offset && offset < block.end) return placeInVue3Template(source, offset, chain)

  // Vue 2's tools map a whole line to its start, and a function may begin further along it.
  const column = point.column === 0 ? columnOf(chain, text) : point.column
  const enclosing = functionAt(source.functions(), lines.offsetOf({ line: point.line, column }))
  const anchor = lineAnchor(lines, point.line, lines.pointAt(enclosing?.start ?? 0).line)
  return { source, point, function: enclosing?.name ?? null, anchor }
}

/** Where the end of a chain stands in a line, or else where the line's code begins. */
function columnOf(chain: string[], text: string): number {
  for (let length = chain.length; length > 0; length--) {
    const index = text.indexOf(`.${chain.slice(-length).join('.')}`)
    if (index >= 0) return index
  }
  const afterHead =
    /^\s*(?:export |const |let |var |async )*[\w$]+\s*[:=]\s*(?:async\s*)?(?:[\w$]+\()?(?:\([^()]*\)|[\w$]+)\s*=>/.exec(
      text,
    )
  return afterHead?.[0].length ?? text.length - text.trimStart().length
}

import type { Point } from './lines.ts'
import type { Bundle, Place } from './locate.ts'
import { indexBefore, mappingAt, type Mapping } from './map/mappings.ts'
import { lineAnchor } from './source/anchor.ts'
import { functionAt } from './source/outline.ts'
import type { Source } from './source/source.ts'
import { placeInTemplate } from './template/place.ts'

/** `offset` is that of `generated` in the script, if the script has such a position. */
export function placeByMapping(bundle: Bundle, generated: Point, offset: number | undefined): Place | undefined {
  const index = indexBefore(bundle.mappings, generated)
  let mapping: Mapping | undefined = mappingAt(bundle.mappings, index)
  if (offset !== undefined && /\}\)?$/.test(bundle.script.code().slice(offset - 2, offset)))
    mapping = mappingAt(bundle.mappings, index + 1)
  const source = mapping?.generatedLine === generated.line ? bundle.sources[mapping.source] : undefined
  if (!mapping || !source) return
  return placeAt(source, mapping)
}

function placeAt(source: Source, { line, column }: Point): Place {
  const point = { line, column }
  if (source.isCompiled) return { source, point: null, function: null, anchor: null }
  if (source.content === null) return { source, point, function: null, anchor: null }
  const lines = source.lines()
  const offset = lines.offsetOf(point)
  const block = source.component()?.templateBlock
  if (block && block.start <= offset && offset < block.end) return placeInTemplate(source, [offset], [])
  const enclosing = functionAt(source.functions(), offset)
  return {
    source,
    point,
    function: enclosing?.name ?? null,
    anchor: lineAnchor(lines, line, lines.pointAt(enclosing?.start ?? 0).line),
  }
}

import { spansOf, type Bundle, type Place } from './bundle.ts'
import { findInlinedCall } from './inlined-call.ts'
import type { Point } from './lines.ts'
import { indexBefore, mappingAt, NO_SOURCE, sourceAt, type Mapping } from './map/mappings.ts'
import { isMergedBranch } from './merged-branch.ts'
import { chainAt } from './script/chain.ts'
import { findByText } from './shifted/find-by-text.ts'
import { hasOwnText, isContradicted, isShiftedAt } from './shifted/is-shifted.ts'
import { lineAnchor } from './source/anchor.ts'
import { functionAt } from './source/outline.ts'
import { sameLineIn } from './source/same-line.ts'
import { wholeFile, type Source } from './source/source.ts'
import { componentBefore } from './template/find-component.ts'
import { placeSharedRead } from './template/vapor.ts'
import { placeInForeignTemplate, placeInVue3Template } from './template/vue3.ts'

const MAX_CALLEE_LENGTH = 100
const MAX_LINES_TO_ARGUMENT = 3
const NO_CODE = /^[\s})\];,]*(?:<\/script>\s*)?$/

/** `offset` is that of `generated` in the script, if the script has such a position. */
export function placeByMapping(bundle: Bundle, generated: Point, offset: number | undefined): Place | undefined {
  const inlined = offset === undefined ? undefined : findInlinedCall(bundle, offset)
  if (inlined)
    return placeAt(bundle, inlined.source, isShiftedAt(bundle, inlined.source, offset!) ? null : inlined.point, [])

  const index = indexBefore(bundle.mappings, generated)
  const mapping = mappingAt(bundle.mappings, index)
  const source = mapping?.generatedLine === generated.line ? bundle.sources[mapping.source] : undefined
  if (offset === undefined) return source && placeAt(bundle, source, mapping!, [])

  const code = bundle.script.code()
  const chain = chainAt(code, offset)
  const inPug = placeInForeignTemplate(source ?? componentBefore(bundle, index), source && mapping, chain)
  if (inPug) return inPug

  const previous = sourceBefore(bundle, index)
  if (previous && isShiftedAt(bundle, previous, offset)) return placeInShiftedFile(bundle, previous, offset, chain)
  if (!mapping || !source) return
  return (
    placeSharedRead(bundle, source, mapping, offset, chain) ?? placeIfPlausible(bundle, source, mapping, offset, chain)
  )
}

/** The place that a mapping gives, unless the code at the offset or the file's text speaks against it. */
function placeIfPlausible(
  bundle: Bundle,
  source: Source,
  mapping: Mapping,
  offset: number,
  chain: string[],
): Place | undefined {
  const { lines, code } = bundle.script
  const gap = code().slice(lines.offsetOf({ line: mapping.generatedLine, column: mapping.generatedColumn }), offset)
  // Code that a bundler adds may have no mappings, and then seems to belong to the end of the file before it.
  if (source.content && /\{|=>/.test(gap) && NO_CODE.test(source.lines().text(mapping.line))) {
    const isOwn = hasOwnText(source) && !mayBeOtherCode(bundle, source, offset) && findByText(bundle, source, offset)
    return isOwn ? placeInShiftedFile(bundle, source, offset, chain) : undefined
  }
  const place = placeAt(bundle, source, argumentOfHelper(bundle, offset, source, mapping) ?? mapping, chain)
  if (!place.point || !hasOwnText(source)) return place
  if (place.function === 'template') return /=>/.test(gap) && mayBeOtherCode(bundle, source, offset) ? undefined : place
  if (isContradicted(bundle, source, offset, place.point, gap)) return placeInShiftedFile(bundle, source, offset, chain)
  return isMergedBranch(bundle, offset, source, place.point.line) ? { ...place, point: null } : place
}

/** The file that is mapped last, up to the mapping with this index. A shift can leave mappings with no source. */
function sourceBefore({ mappings, sources }: Bundle, index: number): Source | undefined {
  while (sourceAt(mappings, index) === NO_SOURCE) index--
  return sources[sourceAt(mappings, index) ?? NO_SOURCE]
}

/** The line that the file's text gives, or else the file alone, if the code is sure to be from it. */
function placeInShiftedFile(bundle: Bundle, source: Source, offset: number, chain: string[]): Place | undefined {
  const found = findByText(bundle, source, offset)
  if (found) return { ...placeAt(bundle, source, found, chain), alternatives: found.alternatives }
  return mayBeOtherCode(bundle, source, offset) ? undefined : placeAt(bundle, source, null, chain)
}

/** Whether a function or an object opens between a file's last mapping and an offset. */
function mayBeOtherCode(bundle: Bundle, source: Source, offset: number): boolean {
  const span = spansOf(bundle, source).findLast(({ start }) => start <= offset)
  return !span || (span.isLast && /\{|=>/.test(bundle.script.code().slice(span.start, offset)))
}

/**
 * Babel gives the helper calls that it adds, as for `for…of`, the mapping of the statement before. A line with no
 * open bracket can't hold a call whose argument lies below it.
 */
function argumentOfHelper(
  { script, mappings }: Bundle,
  offset: number,
  source: Source,
  call: Mapping,
): Mapping | undefined {
  const callee = /^[\w$]*\((?!\))/.exec(script.code().slice(offset, offset + MAX_CALLEE_LENGTH))
  const text = source.lines().text(call.line)
  if (!callee || !source.inApp || text.trimStart().startsWith('<') || text.split('(').length !== text.split(')').length)
    return
  const argument = mappingAt(mappings, indexBefore(mappings, script.lines.pointAt(offset + callee[0].length)))
  const down = argument?.source === call.source ? argument.line - call.line : 0
  return down > 0 && down <= MAX_LINES_TO_ARGUMENT ? argument : undefined
}

function placeAt(bundle: Bundle, source: Source, mapped: Point | null, chain: string[]): Place {
  const file = source.isCompiled ? wholeFile(bundle.sources, source) : undefined
  const line = file && mapped ? sameLineIn(file, source, mapped.line) : undefined
  if (line !== undefined) return placeAt(bundle, file!, { line, column: mapped!.column }, chain)
  if (!mapped || (source.isCompiled && !source.isPadded))
    return { source, point: null, function: null, anchor: chain.join('.') }
  const point = { line: mapped.line, column: mapped.column }
  if (source.content === null) return { source, point, function: null, anchor: null }

  const lines = source.lines()
  if (point.line >= lines.count) return placeAt(bundle, source, null, chain)
  const text = lines.text(point.line)
  const offset = lines.offsetOf({ line: point.line, column: Math.min(point.column, text.length) })
  const block = source.component()?.templateBlock
  if (block && block.start <= offset && offset < block.end) return placeInVue3Template(source, point, chain)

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

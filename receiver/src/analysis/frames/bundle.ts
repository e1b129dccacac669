import type { Point } from './lines.ts'
import { FIELDS, indexBefore, mappingAt, NO_SOURCE, sourceAt, type Mapping, type Mappings } from './map/mappings.ts'
import type { Script } from './script/script.ts'
import type { Source } from './source/source.ts'

/** A built script with its decoded map. */
export interface Bundle {
  script: Script
  mappings: Mappings
  sources: Source[]
}

/** A place in an original file. `point` is `null` where only the file can be established. */
export interface Place {
  source: Source
  point: Point | null
  function: string | null
  anchor: string | null
  /** Set if the place was not taken from a mapping: the number of other candidates on the same line. */
  alternatives?: number
  /** It was found by comparing a render function with its template. */
  isPaired?: boolean
}

/** The last mapping up to an offset of the script, unless it starts before `from`. */
export function mappingOf({ script, mappings }: Bundle, offset: number, from: number): Mapping | undefined {
  const mapping = mappingAt(mappings, indexBefore(mappings, script.lines.pointAt(offset)))
  const start = mapping && script.lines.offsetOf({ line: mapping.generatedLine, column: mapping.generatedColumn })
  return start !== undefined && start >= from ? mapping : undefined
}

/** The part of a script from one mapping up to the next that has a source. */
interface Span {
  mapping: Mapping
  start: number
  end: number
  /** Another file comes next, so the span may end in code that a bundler has added. */
  isLast: boolean
}

/** The parts of the script that are mapped to a source. */
export function spansOf({ script, mappings, sources }: Bundle, source: Source): Span[] {
  const wanted = sources.indexOf(source)
  const spans: Span[] = []
  let open: Span | undefined
  const { first, last } = rangesIn(mappings).get(wanted) ?? { first: 0, last: -1 }
  for (let index = first; index < mappings.length / FIELDS && (index <= last || open); index++) {
    const own = sourceAt(mappings, index)
    if (own === NO_SOURCE || (own !== wanted && !open)) continue
    const mapping = mappingAt(mappings, index)!
    const start = script.lines.offsetOf({ line: mapping.generatedLine, column: mapping.generatedColumn })
    if (open) Object.assign(open, { end: start, isLast: own !== wanted })
    open = own === wanted ? { mapping, start, end: script.text.length, isLast: true } : undefined
    if (open) spans.push(open)
  }
  return spans
}

type Ranges = Map<number | undefined, { first: number; last: number }>

const knownRanges = new WeakMap<Mappings, Ranges>()

/** The indexes of each source's first and last mapping, so that a search for one file need not read the whole map. */
function rangesIn(mappings: Mappings): Ranges {
  if (knownRanges.has(mappings)) return knownRanges.get(mappings)!
  const ranges: Ranges = new Map()
  for (let index = 0; index < mappings.length / FIELDS; index++) {
    const range = ranges.get(sourceAt(mappings, index))
    if (range) range.last = index
    else ranges.set(sourceAt(mappings, index), { first: index, last: index })
  }
  knownRanges.set(mappings, ranges)
  return ranges
}

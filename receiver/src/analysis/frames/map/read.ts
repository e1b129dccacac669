import { SourceMapConsumer } from 'source-map'
import { sum } from '../../../collections/sum.ts'
import { hasMoreValuesThan } from '../../../text/json-values.ts'
import {
  limitLines,
  limitMatches,
  MAX_NAME_CHARACTERS,
  MAX_PADDED_NUMBERS,
  MAX_SECTIONS,
  MAX_SOURCES,
  MAX_VALUES,
  maxMappings,
  tooMany,
} from './limits.ts'
import { FIELDS, NO_SOURCE, type Mappings } from './mappings.ts'

/** One of a map's `sources`. */
export interface SourceEntry {
  name: string | null
  sourceRoot: string
  content: string | null
  isIgnored: boolean
}

/** A number may be padded with any count of zero digits, which the consumer takes for an overflow. */
const PADDED_NUMBER_END = /(?<!g)g{6,}A/g
/** A mapping's fifth number is the index of a name. Each number ends with one of the first 32 digits. */
const MAPPING_WITH_NAME = /(?:^|[,;])(?:[g-z\d+/]*[A-Za-f]){5}/

type Json = Record<string, unknown>

/** A plain map, and where in the script it starts. */
interface Section {
  line: number
  column: number
  encoded: string
  /** An upper bound. */
  mappingCount: number
  nameCount: number
  entries: SourceEntry[]
}

/** Decodes a plain or index map. It throws, with the reason, only if positions can't be read from it. */
export async function readMap(text: string): Promise<{ mappings: Mappings; entries: SourceEntry[] }> {
  const sections = readSections(text).sort((a, b) => a.line - b.line || a.column - b.column)
  const mappings = new Int32Array(FIELDS * sum(sections, ({ mappingCount }) => mappingCount + 1))
  let length = 0
  let firstSource = 0

  function add(generatedLine: number, generatedColumn: number, source: number, line: number, column: number): void {
    mappings[length++] = generatedLine
    mappings[length++] = generatedColumn
    mappings[length++] = source
    mappings[length++] = line
    mappings[length++] = column
  }

  for (const section of sections) {
    // The last mapping of one section must not reach into the next.
    add(section.line, section.column, NO_SOURCE, 0, 0)
    await withConsumer(section, (consumer) =>
      consumer.eachMapping(({ generatedLine, generatedColumn, source, originalLine, originalColumn }) =>
        add(
          section.line + generatedLine - 1,
          generatedColumn + (generatedLine === 1 ? section.column : 0),
          source === null ? NO_SOURCE : firstSource + Number(source),
          originalLine - 1,
          originalColumn,
        ),
      ),
    )
    firstSource += section.entries.length
  }
  return { mappings: mappings.subarray(0, length), entries: sections.flatMap(({ entries }) => entries) }
}

/** A map's sources alone, which takes far less time. */
export function readEntries(text: string): SourceEntry[] {
  return readSections(text).flatMap(({ entries }) => entries)
}

/** Refuses a map that would take too much memory or time to decode. */
function readSections(text: string): Section[] {
  if (hasMoreValuesThan(MAX_VALUES, text)) throw tooMany(MAX_VALUES, 'JSON values')
  const sections = sectionsOf(parseJson(text), 0, 0)
  if (sections.length > MAX_SECTIONS) throw tooMany(MAX_SECTIONS, 'sections')
  const mappingLimit = maxMappings(text.length)
  if (sum(sections, ({ mappingCount }) => mappingCount) > mappingLimit) throw tooMany(mappingLimit, 'mappings')
  limitMatches(
    sections.map(({ encoded }) => encoded),
    PADDED_NUMBER_END,
    MAX_PADDED_NUMBERS,
    'numbers padded with zeros',
  )
  const entries = sections.flatMap(({ entries }) => entries)
  if (entries.length > MAX_SOURCES) throw tooMany(MAX_SOURCES, 'sources')
  if (sum(entries, ({ name, sourceRoot }) => sourceRoot.length + (name?.length ?? 0)) > MAX_NAME_CHARACTERS)
    throw tooMany(MAX_NAME_CHARACTERS, 'characters in the names of its sources')
  limitLines(entries.map(({ content }) => content ?? ''))
  return sections
}

function parseJson(text: string): unknown {
  try {
    // Servers put this line before JSON to keep it from running as a script.
    return JSON.parse(text.startsWith(")]}'") ? text.replace(/^[^\n{]*(?:\}[^\n{]*)?/, '') : text)
  } catch (error) {
    throw new Error(`it is not JSON (${(error as Error).message})`, { cause: error })
  }
}

function sectionsOf(map: unknown, line: number, column: number): Section[] {
  if (typeof map !== 'object' || map === null) throw new Error('it is not a JSON object')
  const { sections, mappings, sources, names } = map as Json
  if (Array.isArray(sections)) {
    return sections.flatMap((section) => {
      const offset = section?.offset
      if (![offset?.line, offset?.column].every((value) => Number.isInteger(value) && value >= 0))
        throw new Error('a section has no valid "offset"')
      if (!section.map) throw new Error('a section has no "map"')
      return sectionsOf(section.map, line + offset.line, offset.column + (offset.line === 0 ? column : 0))
    })
  }
  if (typeof mappings !== 'string') throw new Error('it has no "mappings" text')
  if (!Array.isArray(sources)) throw new Error('it has no "sources" list')
  const mappingCount = countSegments(mappings)
  // Some tools save space by emptying `names`, and leave the mappings pointing into it.
  const nameCount = listOf(names).length || (MAPPING_WITH_NAME.test(mappings) ? mappingCount : 0)
  return [{ line, column, encoded: mappings, mappingCount, nameCount, entries: entriesOf(sources, map as Json) }]
}

function entriesOf(sources: unknown[], map: Json): SourceEntry[] {
  const contents = listOf(map.sourcesContent)
  const ignored = new Set(listOf(map.ignoreList ?? map.x_google_ignoreList))
  return sources.map((name, index) => ({
    name: textOf(name),
    sourceRoot: textOf(map.sourceRoot) ?? '',
    content: textOf(contents[index]),
    isIgnored: ignored.has(index),
  }))
}

/** The consumer merges sources whose names normalise alike, so it is given their indexes for names. */
async function withConsumer(section: Section, use: (consumer: SourceMapConsumer) => void): Promise<void> {
  const sources = section.entries.map((_, index) => String(index))
  const names = new Array<string>(section.nameCount).fill('')
  try {
    await SourceMapConsumer.with(
      { version: 3, file: '', sources, names, mappings: section.encoded.replace(PADDED_NUMBER_END, 'A') },
      null,
      use,
    )
  } catch (error) {
    throw new Error(`its "mappings" are damaged (${(error as Error).message})`, { cause: error })
  }
}

function countSegments(encoded: string): number {
  let count = 1
  for (let index = 0; index < encoded.length; index++) if (encoded[index] === ',' || encoded[index] === ';') count++
  return count
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

function textOf(value: unknown): string | null {
  return typeof value === 'string' ? value : null
}

import { groupBy } from '../../../collections/group-by.ts'
import { indexLines, type Lines } from '../../frames/lines.ts'
import { parseBlocks, readComponent } from '../../frames/source/component.ts'
import { outline, parseBlock, type NamedRange } from '../../frames/source/outline.ts'
import type { SourceFile } from '../source-file.ts'
import { normalisePath, type Flow, type Path, type Piece, type Tag } from './piece.ts'
import { readProps, type Props } from './props.ts'
import { createPieceReader, type ReaderState } from './script-pieces.ts'
import { readTemplatePieces } from './template-pieces.ts'

export interface Write {
  piece: Piece
  flow: Flow
  /** The flow's `to`, after `normalisePath`. */
  to: Path
}

/** A file, parsed. */
export interface Code extends SourceFile {
  content: string
  lines: Lines
  /** Its template and its named functions, each before those inside it. */
  parts: NamedRange[]
  pieces: Piece[]
  /** Its pieces by their key, and by the part that they lie in. */
  byKey: Map<string, Piece[]>
  byPart: Map<NamedRange | undefined, Piece[]>
  /** What its pieces set, by `indexOf`: mostly the first name of the path. */
  writes: Map<string, Write[]>
  tags: Tag[]
  props: Props
}

export function readCode(file: SourceFile & { content: string }): Code {
  const { path, content, lacksTemplate } = file
  const component = path.endsWith('.vue') && !lacksTemplate ? readComponent(content) : undefined
  const lang = lacksTemplate ? 'ts' : path.split('.').at(-1)!
  const scripts = component?.scripts ?? [{ start: 0, end: content.length, lang, isSetup: false }]
  const template = component?.templateBlock

  // A callback with no name of its own is compared as part of the function that holds it.
  const functions = scripts
    .flatMap((block) => outline(content, block))
    .filter(({ name }) => name?.includes(' > ') === false)
  const parts = template ? [{ start: template.start, end: template.end, name: 'template' }, ...functions] : functions

  const reader = createPieceReader(parts)
  const top: ReaderState = { guards: [], condition: '', locals: new Map(), prefix: '' }
  const programs = scripts.flatMap((block) => parseBlock(content, block) ?? [])
  for (const program of programs) reader.statement(program, top)
  const root = template?.lang === 'html' ? parseBlocks(content).find(({ tag }) => tag === 'template') : undefined
  const tags = root ? readTemplatePieces(root, reader, top) : []
  const { pieces } = reader
  const writes = pieces.flatMap((piece) => piece.flows.map((flow) => ({ piece, flow, to: normalisePath(flow.to) })))
  return {
    ...file,
    lines: indexLines(content),
    parts,
    pieces,
    byKey: groupBy(pieces, ({ key }) => key),
    byPart: groupBy(pieces, ({ part }) => part),
    writes: groupBy(writes, indexOf),
    tags,
    props: readProps(path.endsWith('.vue') ? programs : []),
  }
}

/** A local variable may be an alias of any object, so `row.owner = null` is indexed under `.owner`. */
function indexOf({ flow, to }: Write): string {
  return flow.isAssignment && to.length > 1 && to[0]!.includes('#') ? `.${to.at(-1)}` : (to[0] ?? '')
}

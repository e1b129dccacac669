import {
  NodeTypes,
  type DirectiveNode,
  type ElementNode,
  type SourceLocation,
  type TemplateChildNode,
} from '@vue/compiler-dom'
import { parseExpression, type Expression } from '../../frames/template/template.ts'
import { normaliseName, camelCase, pathOf, type Path, type Piece, type Range, type Tag } from './piece.ts'
import { under, type createPieceReader, type ReaderState } from './script-pieces.ts'

const CONDITIONS = ['if', 'else-if', 'else']

/** Adds a template's bindings and attributes to the reader's pieces, and gives its tags. Plain text is no piece. */
export function readTemplatePieces(root: ElementNode, reader: ReturnType<typeof createPieceReader>, top: ReaderState) {
  const tags: Tag[] = []

  function addExpression(
    whole: SourceLocation,
    code: SourceLocation | undefined,
    at: ReaderState,
    label = '',
    to?: Path,
  ) {
    return reader.add(rangeOf(whole), at, (piece) => {
      const node = code && parse(code)
      if (!node) return label + (code?.source ?? '')
      const model = label.startsWith('model') && pathOf(node)
      if (model) piece.flows.push({ to: model, from: [], isAssignment: true })
      return label + (to ? reader.assign(to, node, piece, at) : reader.read(node, piece, at))
    })
  }

  /**
   * The state inside a `v-for` or a slot. Its variables get the piece's key as their prefix, since no function names
   * them.
   */
  function declare(pattern: SourceLocation | undefined, piece: Piece, outer: ReaderState): ReaderState {
    const at = { ...under(outer, piece), locals: new Map(outer.locals), prefix: `${piece.key.replaceAll('#', '')}#` }
    const node = pattern && parse(pattern, 'parameters')
    if (node?.type === 'ArrowFunctionExpression' && node.params[0])
      reader.declare(node.params[0], piece.reads, piece, at)
    return at
  }

  function addChildren(children: TemplateChildNode[], at: ReaderState): void {
    let otherwise = at
    for (const child of children) {
      if (child.type === NodeTypes.INTERPOLATION) addExpression(child.loc, child.content.loc, at)
      if (child.type === NodeTypes.ELEMENT) otherwise = addElement(child, at, otherwise)
    }
  }

  /** Returns the state for a `v-else` that follows the element. */
  function addElement(element: ElementNode, outer: ReaderState, otherwise: ReaderState): ReaderState {
    const directives = element.props.filter((prop) => prop.type === NodeTypes.DIRECTIVE)
    const [condition, loop] = [CONDITIONS, ['for']].map((names) => directives.find(({ name }) => names.includes(name)))
    let at = condition?.name.startsWith('else') ? otherwise : outer
    let next = outer

    if (loop?.forParseResult) {
      const { source, value } = loop.forParseResult
      at = declare(value?.loc, addExpression(loop.loc, source.loc, at, `for ${value?.loc.source}`), at)
    }
    if (condition) {
      const test = Object.assign(addExpression(condition.loc, condition.exp?.loc, at), { isTest: true })
      next = under(at, test, 'else')
      at = under(at, test)
    }

    const end = element.props.at(-1)?.loc.end.offset ?? element.loc.start.offset + element.tag.length
    const tag: Tag = { name: element.tag, start: element.loc.start.offset, end, passed: [], isOpen: false }
    tags.push(tag)
    // The key names a component's tag but not an HTML element's, so that turning a `<div>` into a `<span>` is no
    // change.
    const component = /[A-Z-]/.test(element.tag) ? normaliseName(element.tag) : ''
    for (const prop of element.props) {
      if (prop === condition || prop === loop) continue
      const name = prop.type === NodeTypes.ATTRIBUTE ? camelCase(prop.name) : passedBy(prop)
      if (name === null) tag.isOpen = true
      if (name) tag.passed.push(name)
      const to = name ? [`<${name}>`] : undefined
      if (prop.type === NodeTypes.ATTRIBUTE) {
        const piece = addExpression(prop.loc, undefined, at, `${component} ${name}=${prop.value?.content}`)
        piece.flows.push({ to: name === 'ref' ? [prop.value?.content ?? ''] : to!, from: [] })
        if (name !== 'ref') piece.tag = tag
      } else if (prop.name === 'slot')
        at = declare(prop.exp?.loc, addExpression(prop.loc, undefined, at, prop.loc.source), at)
      else {
        const label = `${prop.name} ${name ?? prop.arg?.loc.source} ${component}`
        const piece = addExpression(prop.loc, prop.exp?.loc, at, label, to)
        // `:owner` is short for `:owner="owner"`.
        if (name && !prop.exp) piece.flows.push({ to: to!, from: [[at.locals.get(name) ?? name]] })
        piece.tag = tag
      }
    }
    addChildren(element.children, at)
    return next
  }

  addChildren(root.children, top)
  return tags
}

/** The prop that a directive passes, or `null` if it may pass any. */
function passedBy({ name, arg }: DirectiveNode): string | null | undefined {
  if (name !== 'bind' && name !== 'model') return undefined
  if (!arg) return name === 'model' ? 'modelValue' : null
  return arg.type === NodeTypes.SIMPLE_EXPRESSION && arg.isStatic ? camelCase(arg.content) : null
}

function parse(place: SourceLocation, role?: Expression['role']) {
  return parseExpression(place.source, { ...rangeOf(place), role })
}

function rangeOf({ start, end }: SourceLocation): Range {
  return { start: start.offset, end: end.offset }
}

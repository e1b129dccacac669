import type { Node } from '@babel/types'
import { LRUCache } from 'lru-cache'
import type { Source } from '../source/source.ts'
import { parseExpression, type Expression } from '../template/template.ts'
import { standalone, assignmentsTo, callOf, operationsIn, type Operation, type Span } from './operations.ts'

const MAX_CACHED_OPERATIONS = 20_000
/** The memory that a cached file retains, counted in operations. */
const FILE_OVERHEAD = 1000
/** In Pug: an interpolation, or the value of a directive. */
const BINDING = /\{\{(.*?)\}\}|(?:v-|[:@])[\w.:-]+="(?:[^"]* (?:in|of) )?([^"]*)"/dg

const ofScripts = new LRUCache<Source, Operation[]>({
  maxSize: MAX_CACHED_OPERATIONS,
  sizeCalculation: ({ length }) => FILE_OVERHEAD + length,
})

/** The operations on a line of a source. */
export function operationsOnLine(source: Source, line: number): Operation[] {
  const start = source.lines().offsetOf({ line, column: 0 })
  const span = { start, end: start + source.lines().text(line).length }
  const isOnLine = (offset = -1) => span.start <= offset && offset <= span.end
  const block = source.component()?.templateBlock
  const all = [...(block && overlaps(block, span) ? inTemplate(source, span) : []), ...inScripts(source)]
  // When a helper replaces an iteration, only the iterated value is still mapped.
  return all.filter(({ kind, at, operand }) => isOnLine(at) || (kind === 'iterate' && isOnLine(operand.code?.start)))
}

function inScripts(source: Source): Operation[] {
  const operations = ofScripts.get(source) ?? source.programs().flatMap(operationsIn)
  ofScripts.set(source, operations)
  return operations
}

function inTemplate(source: Source, line: Span): Operation[] {
  const expressions = source.component()!.template()?.expressions ?? findByText(source, line)
  return expressions
    .filter((expression) => overlaps(expression, line))
    .flatMap((expression) => {
      const node = parseExpression(source.content!.slice(expression.start, expression.end), expression)
      if (!node) return []
      const called = expression.role === 'listener' && isName(node) ? [callOf('call', node)] : []
      const assigned = expression.role === 'model' ? assignmentsTo(node, node) : []
      return [...operationsIn(node), ...[...called, ...assigned].map(standalone)]
    })
}

function findByText({ content }: Source, line: Span): Expression[] {
  return [...content!.slice(line.start, line.end).matchAll(BINDING)].map(({ indices }) => {
    const [start, end] = indices![1] ?? indices![2]!
    return { start: line.start + start, end: line.start + end }
  })
}

/** `@click="save"` calls `save`. */
function isName({ type }: Node): boolean {
  return type === 'Identifier' || type === 'MemberExpression'
}

function overlaps(one: Span, other: Span): boolean {
  return one.start <= other.end && other.start <= one.end
}

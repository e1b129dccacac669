import type { Node } from '@babel/types'
import type { Bundle, Place } from '../bundle.ts'
import { bodiesAround, endOfBody } from '../script/functions.ts'
import type { Source } from '../source/source.ts'
import { childrenOf, isFunction, parseCode } from '../syntax.ts'
import { assignmentsTo, operationsIn, type Operation } from './operations.ts'
import { pairOperation } from './pair.ts'

const OPENING = 'async function*_(){'
const MAX_WRITES = 20
const PROPERTY_WRITE = /^[\w$)\]](?:\.[\w$]+|\[[^\]]*\])\s*(?:[-+*/%&|?]*=(?![=>])|\+\+|--)/

/**
 * Safari gives one message for writing a constant and a frozen property, and points at whatever it evaluated last.
 * Unless a property is written there, this returns the offset of the function's next assignment to a `const` of the
 * source.
 */
export function findConstantWrite(
  bundle: Bundle,
  offset: number,
  placeOf: (offset: number) => Place | null | undefined,
): number | undefined {
  const { script } = bundle
  const [body] = bodiesAround(script, offset)
  const end = body ? endOfBody(script.code(), body) : -1
  if (!body || end < offset || PROPERTY_WRITE.test(script.code().slice(offset - 1, end))) return
  const scope = body.start - OPENING.length
  const program = parseCode(`${OPENING}${script.text.slice(body.start, end)}\n}`, scope)
  const neighbours = program ? operationsIn(program) : []

  return neighbours
    .filter((one) => one.kind === 'assign' && one.scope === scope && one.target.end >= offset)
    .slice(0, MAX_WRITES)
    .find((operation) => {
      const place = placeOf(operation.at)
      const written = place?.point && place.source.content && pairOperation(bundle, { operation, neighbours }, place)
      return written && isConstant(place.source, written)
    })?.at
}

/** Whether the innermost declaration of an operation's variable is a `const`. A template sees the script's top level. */
function isConstant(source: Source, { at, operand }: Operation): boolean {
  const declares = (pattern: Node) => assignmentsTo(pattern, pattern).some((one) => one.operand.root === operand.root)

  function kindIn(scope: Node): string | undefined {
    const children = childrenOf(scope).flatMap((child) =>
      child.type === 'ExportNamedDeclaration' ? childrenOf(child) : child,
    )
    const inner = children.find(({ start, end }) => start! <= at && at < end!)
    const own = children.find(
      (child) => child.type === 'VariableDeclaration' && child.declarations.some(({ id }) => declares(id)),
    )
    const isParameter = isFunction(scope) && scope.params.some(declares)
    return (
      (inner && kindIn(inner)) ??
      (own?.type === 'VariableDeclaration' ? own.kind : isParameter ? 'parameter' : undefined)
    )
  }

  return source.programs().some((program) => kindIn(program) === 'const')
}

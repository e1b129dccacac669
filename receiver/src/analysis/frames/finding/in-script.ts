import type { Node } from '@babel/types'
import type { ParsedTypeError } from '../../stack/type-error.ts'
import { endsInChain } from '../../stack/spelling.ts'
import type { Script } from '../script/script.ts'
import { statementAt } from '../script/statement.ts'
import { childrenOf, isFunction } from '../syntax.ts'
import { standalone, callOf, iterationOf, operandOf, operationsIn, type Operation, type Span } from './operations.ts'
import { ANY_KEY, CALL } from './steps.ts'

/** Where a stack points in a built script. */
export interface Pointer {
  /** As the engine gave it. */
  given: number
  /** Where its frame was placed. */
  placed: number
  /** The error came from a transpiler's helper, and this is the helper's call. */
  isHelperCall: boolean
}

export interface Failed {
  operation: Operation
  /** All operations of the same statement, including this one. */
  neighbours: Operation[]
}

/** The operation of a built script that a TypeError is about, if only one value can be meant. */
export function findFailed(script: Script, pointer: Pointer, typeError: ParsedTypeError): Failed | undefined {
  const { given } = pointer
  const statement = statementAt(script, given)
  if (!statement) return
  const around = nodesAround(statement, given)
  if (pointer.isHelperCall) return givenToHelper(around, typeError)

  const neighbours = operationsIn(statement)
  const scope = around.findLast(isFunction)!.start
  const inScope = neighbours.filter((one) => one.scope === scope)
  const operation = choose(
    script,
    inScope.filter((one) => fits(script, one, typeError)),
    pointer,
    typeError,
  )
  if (!operation) return
  const loop = typeError.mayBeLoop && loopOver(operation, inScope)
  if (!loop) return { operation, neighbours }
  // `this` is never missing.
  return typeError.chain === 'this' && loop.operand.code!.end === operation.target.end
    ? { operation: loop, neighbours }
    : undefined
}

function fits(script: Script, operation: Operation, { kind, key, chain }: ParsedTypeError): boolean {
  if (operation.kind !== kind || operation.isOptional) return false
  if (key !== undefined && operation.key !== key && operation.key !== ANY_KEY) return false
  // A built-in that is given a bad callback throws `undefined is not a function`, and has no frame in Firefox. So a
  // call only matches if the message names the callee.
  return chain ? endsInChain(textOf(script, operation), chain) : kind !== 'call'
}

function choose(
  script: Script,
  fitting: Operation[],
  pointer: Pointer,
  typeError: ParsedTypeError,
): Operation | undefined {
  const pointedAt = fitting.flatMap((operation) => {
    const span = pointedSpan(operation, typeError)
    return span && holds(span, pointer.given) ? [{ operation, start: span.start }] : []
  })
  const [innermost] = pointedAt.sort((one, other) => other.start - one.start)
  if (innermost) return innermost.operation

  // No operation lies at the position, so go by the key or chain that the message names.
  const named = fitting.filter(({ key }) => typeError.chain || (key !== undefined && key === typeError.key))
  if (new Set(named.map((one) => textOf(script, one))).size !== 1) return
  return named.find(({ at }) => at >= pointer.placed) ?? named.at(-1)
}

/** Firefox points at the last call or statement that ran, which locates the failed value only if a call returned it. */
function pointedSpan({ target, operand }: Operation, { isImprecise, chain }: ParsedTypeError): Span | undefined {
  if (!isImprecise) return target
  return chain?.endsWith(CALL) ? operand.code : undefined
}

/** The iteration that may have been given the value of a read. */
function loopOver({ at, target }: Operation, others: Operation[]): Operation | undefined {
  if (others.some(({ kind, operand }) => kind !== 'iterate' && operand.code?.end === target.end)) return
  return others.find(({ kind, operand: { code } }) => kind === 'iterate' && code && holds(code, at))
}

function textOf({ text }: Script, { operand: { code, steps, path } }: Operation): string {
  const keys = code ? (path ?? [ANY_KEY]) : steps
  return (code ? text.slice(code.start, code.end) : '') + keys.map((key) => `.${key}`).join('')
}

/** Babel turns `[...rows]` into `helper(rows)`, and does likewise for loops, patterns and calls with `...`. */
function givenToHelper(around: Node[], { kind }: ParsedTypeError): Failed | undefined {
  const value = around.findLast((node) => node.type === 'CallExpression' && !isModuleAccess(node))
  const [argument] = value?.type === 'CallExpression' ? value.arguments : []
  if (!argument) return
  const own = kind === 'iterate' ? iterationOf(operandOf(argument), argument, argument) : callOf('call', argument)
  return { operation: standalone(own), neighbours: [] }
}

/** webpack 4 calls what it has imported as `Object(module.name)(…)`. */
function isModuleAccess(call: Node & { type: 'CallExpression' }): boolean {
  return call.callee.type === 'Identifier' && call.callee.name === 'Object'
}

/** Outermost first. */
function nodesAround(node: Node, offset: number): Node[] {
  const child = childrenOf(node).find(({ start, end }) => start! <= offset && offset < end!)
  return child ? [node, ...nodesAround(child, offset)] : [node]
}

function holds({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset < end
}

import type { Node } from '@babel/types'
import type { ParsedTypeError } from '../../stack/type-error.ts'
import { childrenOf, isFunction, keyOf } from '../syntax.ts'
import { ANY_KEY, chainOf, type Chain } from './steps.ts'

export interface Span {
  start: number
  end: number
}

/** The value that an operation needs. */
interface Operand extends Chain {
  /** Its span in the code. A destructured parameter has none. */
  code: Span | undefined
  /** The keys that a nested pattern follows from `code`, or `null` if they can't be written as a property path. */
  path: string[] | null
  /** The span to highlight: for a nested pattern, the last key. */
  shown: Span | undefined
}

/** Something that code does with a value, and that fails if the value is not fit for it. */
export interface Operation {
  kind: ParsedTypeError['kind']
  /** Of a property. */
  key?: string
  operand: Operand
  /** Its own token, by which it is looked up in a map. */
  at: number
  /** Where Chromium and Safari point when it fails. */
  target: Span
  /** `a?.b` */
  isOptional?: boolean
  /** The start of the function around it. */
  scope: number
  /** The conditions around it, each by its offset, which is negative in an `else`. */
  branches: number[]
}

type BareOperation = Omit<Operation, 'scope' | 'branches'>

const UNNAMED: Operand = { root: '', steps: [], code: undefined, path: [], shown: undefined }

/** In the order of their tokens. It reads source and built code alike. */
export function operationsIn(root: Node): Operation[] {
  const operations: Operation[] = []

  function visit(node: Node, parent: Node | undefined, scope: number, branches: number[]): void {
    if (isFunction(node)) scope = node.start!
    for (const own of operationsOf(node, parent)) operations.push({ ...own, scope, branches })
    const isFork = node.type === 'ConditionalExpression' || node.type === 'IfStatement'
    for (const child of childrenOf(node)) {
      const side = isFork && child !== node.test ? (child === node.consequent ? 1 : -1) : 0
      visit(child, node, scope, side ? [...branches, side * node.end!] : branches)
    }
  }

  visit(root, undefined, -1, [])
  return operations.sort((one, other) => one.at - other.at)
}

/** For an operation that has no node in the syntax tree, because a compiler added or replaced it. */
export function standalone(own: BareOperation): Operation {
  return { ...own, scope: -1, branches: [] }
}

function operationsOf(node: Node, parent: Node | undefined): BareOperation[] {
  switch (node.type) {
    case 'MemberExpression':
    case 'OptionalMemberExpression': {
      const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node
      // For `a.b.c += 1`, Chromium points at `b`.
      const isUpdated = parent?.type === 'UpdateExpression' || (isAssigned && parent.operator !== '=')
      const target = {
        start: isUpdated ? node.start! : node.object.end!,
        end: isAssigned ? parent.right.start! : node.end!,
      }
      const key = keyOf(node.property, node.computed) ?? ANY_KEY
      const { object, property, optional } = node
      return [
        { kind: 'property', key, operand: operandOf(object), at: property.start!, target, isOptional: !!optional },
      ]
    }
    case 'CallExpression':
    case 'OptionalCallExpression':
      return [callOf('call', node.callee)]
    case 'NewExpression':
      return [{ ...callOf('construct', node.callee), target: { start: node.start!, end: node.callee.end! + 1 } }]
    case 'SpreadElement':
      return parent?.type === 'ObjectExpression' ? [] : [iterationOf(operandOf(node.argument), node.argument, node)]
    case 'ForOfStatement': {
      const { left, right } = node
      const item = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left
      const head = { start: node.start!, end: node.body.start! }
      return [iterationOf(operandOf(right), item, head), ...unpack(item, UNNAMED, item), ...assignmentsTo(left, head)]
    }
    case 'ForInStatement':
      return assignmentsTo(node.left, { start: node.start!, end: node.body.start! })
    case 'UpdateExpression':
      return assignmentsTo(node.argument, node)
    case 'VariableDeclarator':
      return node.init ? unpackFrom(node.id, node.init, node) : []
    case 'AssignmentExpression':
      return [...unpackFrom(node.left, node.right, node), ...assignmentsTo(node.left, node)]
    default:
      return isFunction(node) ? node.params.flatMap((parameter) => unpack(parameter, UNNAMED, parameter)) : []
  }
}

export function callOf(kind: 'call' | 'construct', callee: Node): BareOperation {
  const name = callee.type === 'Identifier' ? callee : 'property' in callee ? callee.property : undefined
  const at = name?.start ?? callee.end!
  // Brackets may lie between a callee and its arguments, as in `(0, api.load)(id)`.
  return { kind, operand: operandOf(callee), at, target: { start: at, end: callee.end! + 2 } }
}

export function operandOf(node: Node): Operand {
  const code = spanOf(withoutAssertion(node))
  return { ...chainOf(node), code, path: [], shown: code }
}

export function iterationOf(operand: Operand, token: Node, whole: Node | Span): BareOperation {
  return { kind: 'iterate', operand, at: token.start!, target: spanOf(whole) }
}

/** One for each variable that is written, by itself or in a pattern. */
export function assignmentsTo(written: Node, whole: Node | Span): BareOperation[] {
  const node = withoutAssertion(written)
  if (node.type === 'Identifier')
    return [{ kind: 'assign', operand: operandOf(node), at: node.start!, target: spanOf(whole) }]
  if (node.type === 'AssignmentPattern') return assignmentsTo(node.left, whole)
  if (node.type === 'ObjectProperty') return assignmentsTo(node.value, whole)
  const parts = /^(?:(?:Object|Array)Pattern|RestElement)$/.test(node.type) ? childrenOf(node) : []
  return parts.flatMap((part) => assignmentsTo(part, parts.length > 1 ? part : whole))
}

function unpackFrom(pattern: Node, value: Node, whole: Node): BareOperation[] {
  return pattern.type.endsWith('Pattern') ? unpack(pattern, operandOf(value), whole) : []
}

function unpack(pattern: Node, operand: Operand, whole: Node): BareOperation[] {
  if (pattern.type === 'AssignmentPattern') return unpack(pattern.left, operand, whole)
  if (pattern.type === 'ArrayPattern') {
    const items = pattern.elements.flatMap((item, index) =>
      item ? unpack(item, within(operand, `${index}`, item), item) : [],
    )
    return [iterationOf(operand, pattern, whole), ...items]
  }
  if (pattern.type !== 'ObjectPattern') return []
  return pattern.properties.flatMap((property): BareOperation[] => {
    if (property.type !== 'ObjectProperty') return []
    const key = keyOf(property.key, property.computed) ?? ANY_KEY
    const inner = unpack(property.value, within(operand, key, property.key), property)
    return [{ kind: 'property', key, operand, at: property.value.start!, target: spanOf(property) }, ...inner]
  })
}

function within(outer: Operand, key: string, token: Node): Operand {
  const canBeWritten = outer.path && (/^[a-z_$][\w$]*$/i.test(key) || (outer.code && /^\d+$/.test(key)))
  return {
    ...outer,
    steps: [...outer.steps, key],
    path: canBeWritten ? [...outer.path!, key] : null,
    shown: spanOf(token),
  }
}

/** `order!` and `order as Order` are `order`. */
function withoutAssertion(node: Node): Node {
  const type = node.type === 'TSAsExpression' ? node.typeAnnotation : undefined
  const isPlain = type?.type === 'TSAnyKeyword' || (type?.type === 'TSTypeReference' && !type.typeParameters)
  return (isPlain || node.type === 'TSNonNullExpression') && 'expression' in node
    ? withoutAssertion(node.expression as Node)
    : node
}

function spanOf({ start, end }: Node | Span): Span {
  return { start: start!, end: end! }
}

import type { Node } from '@babel/types'
import type { NamedRange } from '../../frames/source/outline.ts'
import { keyOf } from '../../frames/syntax.ts'

/**
 * A value, as the names that lead to it: `['order', 'delivery']`. A list stands for its items too. A function's own
 * variable is `total#rows`, and its first argument `total(0)`.
 */
export type Path = string[]

/** A value that code sets, and the values that it makes it from. */
export interface Flow {
  to: Path
  from: Path[]
  /** It changes a value that is declared elsewhere. */
  isAssignment?: boolean
}

export interface Range {
  start: number
  end: number
}

/** The unit in which code is compared: a statement, a condition, a field of an object, or a binding in a template. */
export interface Piece extends Range {
  /** The same for the same code under the same conditions, whatever its layout, comments and types. */
  key: string
  /** The keys of the fields of the objects in it, which are pieces of their own. */
  fields: string
  /** The template or named function that it lies in. */
  part: NamedRange | undefined
  /** The innermost function that it lies in, named or not. */
  owner: Range | undefined
  /** The conditions and loops around it. */
  guards: Piece[]
  reads: Path[]
  flows: Flow[]
  /** It is a condition, and no loop. */
  isTest?: boolean
  /** It leaves its function or loop. */
  isExit?: boolean
  /** What it waits for, or calls for that call's side effects. */
  effect?: string
  /** What it imports. */
  module?: string
  /** It is an attribute of this tag. */
  tag?: Tag
}

/** An element's opening tag. */
export interface Tag extends Range {
  name: string
  /** Its attributes and bindings, in camel case. */
  passed: string[]
  /** It also passes some that its source does not name. */
  isOpen: boolean
}

/** These hold a component's or a store's values, which go by the same names without them. */
export const HOLDER = /^(?:this|\$?props|\$?state|rootState|\$store|getters|rootGetters|\$refs|\$data)$/
const WRAPPER = /^(?:TS(?:As|Satisfies|NonNull)Expression|TSTypeAssertion|TypeCastExpression)$/

/** One spelling for `this.order`, `props.order` and `order.value`. */
export function plain(path: Path): Path {
  return path.filter((key) => !HOLDER.test(key)).filter((key, index) => index === 0 || key !== 'value')
}

/** One spelling for `UserBadge`, `user-badge` and `USER_BADGE`. */
export function bare(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase()
}

export function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_all, letter: string) => letter.toUpperCase())
}

export function withoutTypes(node: Node): Node {
  return WRAPPER.test(node.type) && 'expression' in node ? withoutTypes(node.expression as Node) : node
}

/** The path that an expression spells, if it is no more than names and indexes. `useCart()` stands for what it gives. */
export function pathOf(given: Node): Path | undefined {
  const node = withoutTypes(given)
  if (node.type === 'Identifier') return [node.name]
  if (node.type === 'ThisExpression') return ['this']
  if (node.type === 'CallExpression' && node.arguments.length === 0 && isComposable(node.callee))
    return pathOf(node.callee)
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return
  const object = pathOf(node.object)
  const key = keyOf(node.property, node.computed)
  // Vuex names a module's getter `cart/total`.
  return object && (key === undefined || /^\d+$/.test(key) ? object : [...object, ...key.split('/')])
}

function isComposable(callee: Node): boolean {
  return callee.type === 'Identifier' && /^use[A-Z]/.test(callee.name)
}

/** The expressions that choose an item along a path: `index` in `rows[index].owner`. */
export function indexesIn(given: Node): Node[] {
  const node = withoutTypes(given)
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return []
  return [...indexesIn(node.object), ...(node.computed ? [node.property] : [])]
}

/** The variables that a pattern declares, each with the keys that lead to it. */
export function variablesIn(node: Node | null, keys: Path = []): { name: string; keys: Path }[] {
  switch (node?.type) {
    case 'Identifier':
      return [{ name: node.name, keys }]
    case 'AssignmentPattern':
      return variablesIn(node.left, keys)
    case 'RestElement':
      return variablesIn(node.argument, keys)
    case 'ArrayPattern':
      return node.elements.flatMap((item) => variablesIn(item, keys))
    case 'ObjectPattern':
      return node.properties.flatMap((field) =>
        field.type === 'RestElement'
          ? variablesIn(field, keys)
          : variablesIn(field.value, [...keys, keyOf(field.key, field.computed) ?? []].flat()),
      )
    default:
      return []
  }
}

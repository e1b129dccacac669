import type { Node } from '@babel/types'
import type { NamedRange } from '../../frames/source/outline.ts'
import { keyOf } from '../../frames/syntax.ts'

/**
 * A value, as the names that lead to it: `order.delivery` is `['order', 'delivery']`. Array indexes are left out. The
 * first name may be one that no identifier can have:
 * - `total#rows` is the local variable `rows` of the function `total`;
 * - `total(0)` is the first argument of `total`;
 * - `<owner>` is the prop `owner`, as a parent's template passes it;
 * - `?` is a value with no name, such as an object literal that is not assigned.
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
  /** It is the test of an `if`, a `switch` or a `v-if`. Loops are guards too, but not tests. */
  isTest?: boolean
  /** It leaves its function or loop. */
  isExit?: boolean
  /** `await` if it awaits something, or else the name of a function that it calls as a statement. */
  effect?: string
  /** Of a destructured variable: the expression that it is taken from, which lies outside it. */
  source?: Range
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
  /** It may pass further props that are not named, as with `v-bind="object"`. */
  isOpen: boolean
}

/** Prefixes that don't change which value is meant: `this.order` and `props.order` are both `order`. */
export const HOLDER = /^(?:this|\$?props|\$?state|rootState|\$store|getters|rootGetters|\$refs|\$data)$/
const WRAPPER = /^(?:TS(?:As|Satisfies|NonNull)Expression|TSTypeAssertion|TypeCastExpression)$/

/** One spelling for `this.order`, `props.order` and `order.value`. */
export function normalisePath(path: Path): Path {
  return path.filter((key) => !HOLDER.test(key)).filter((key, index) => index === 0 || key !== 'value')
}

/** One spelling for `UserBadge`, `user-badge` and `USER_BADGE`. */
export function normaliseName(name: string): string {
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

import type { Node, ObjectPattern } from '@babel/types'
import { childrenOf, keyOf, stringOf } from '../syntax.ts'
import { branchLabels } from './conditions.ts'

/** Where in a template something stands, in terms that survive compiling and minifying. */
export interface Setting {
  /** Tells one element from another, within one template or render function. */
  element: number
  tag: string
  staticClass: string
  /** The attribute, event or directive, under each name that it may compile to. Empty outside a tag. */
  bindings: string[]
  slot: string
  /** The branches that lead here. */
  conditions: string[]
}

export const TOP: Setting = { element: -1, tag: '', staticClass: '', bindings: [], slot: '', conditions: [] }

/** Vue 3 compiles a directive to a variable, which doesn't tell which one it was. */
export const ANY_DIRECTIVE = 'v-'

/** The kinds of place where a template has an expression, under names that no property has. */
export const SITE = { text: '<text>', loop: '<loop>', test: '<test>', binding: '<binding>', slot: '<slot>' } as const
export type Site = (typeof SITE)[keyof typeof SITE]

/** One use of a name that minifiers keep, such as a property or a filter; or a site, which is a whole expression. */
export interface Mention {
  name: string
  offset: number
  /** Where a site's expression starts, after the helper that it is given to. */
  argument?: number
  /** Where a site ends. */
  end?: number
  /** The names before it in its chain: `user` and `profile` for the end of `user.profile.name`. */
  path: string[]
  /** The name after it in its chain. For a site, the names in it. */
  next: string
  setting: Setting
}

interface Hooks {
  /** Handles a node that has a special meaning in compiled code, and returns whether it did. */
  intercept?(node: Node, setting: Setting): boolean
  visitTest?(test: Node, setting: Setting): void
}

type Visit = (node: Node | null | undefined, setting: Setting, next?: string) => void

/** Walks an expression, from a template or from a render function, and adds its properties to `mentions`. */
export function mentionCollector(mentions: Mention[], isVariable: (name: string) => boolean, hooks: Hooks = {}): Visit {
  function pathTo(node: Node): string[] {
    if (node.type === 'Identifier') return isVariable(node.name) ? [] : [node.name]
    if (isCall(node)) return pathTo(node.callee)
    if (node.type === 'TSNonNullExpression' || node.type === 'TSAsExpression') return pathTo(node.expression)
    if (!isMember(node)) return []
    return [...pathTo(node.object), keyOf(node.property, node.computed) ?? '[]']
  }

  /** A transpiler turns a nested pattern into a chain, so it reads as one. */
  function visitPattern({ properties }: ObjectPattern, setting: Setting, path: string[]): void {
    for (const { key, computed, value } of properties.filter((one) => one.type === 'ObjectProperty')) {
      const name = keyOf(key, computed) ?? '[]'
      mentions.push({ name, offset: value.start!, path, next: '', setting })
      if (value.type === 'ObjectPattern') visitPattern(value, setting, [...path, name])
      else visit(value, setting)
    }
  }

  const visit: Visit = (node, setting, next = '') => {
    if (!node || hooks.intercept?.(node, setting)) return
    if (node.type === 'Identifier') {
      if (!isVariable(node.name)) mentions.push({ name: node.name, offset: node.start!, path: [], next, setting })
    } else if (isMember(node)) {
      const name = keyOf(node.property, node.computed)
      visit(node.object, setting, name ?? '[]')
      mentions.push({ name: name ?? '[]', offset: node.property.start!, path: pathTo(node.object), next, setting })
      if (name === undefined) visit(node.property, setting)
    } else if (node.type === 'ConditionalExpression') {
      const [whenTrue, whenFalse] = branchLabels(node.test, isVariable)
      ;(hooks.visitTest ?? visit)(node.test, setting)
      visit(node.consequent, within(setting, whenTrue))
      visit(node.alternate, within(setting, whenFalse))
    } else if (node.type === 'ObjectPattern') visitPattern(node, setting, [])
    else if ((node.type === 'ObjectProperty' || node.type === 'ObjectMethod') && !node.computed)
      for (const child of childrenOf(node)) visit(child === node.key ? null : child, setting)
    else for (const child of childrenOf(node)) visit(child, setting)
  }
  return visit
}

/** Sites of one kind share a name, so `next` is set to the names that `visitExpression` adds, to tell them apart. */
export function addSite(
  mentions: Mention[],
  name: Site,
  extent: Required<Pick<Mention, 'offset' | 'argument' | 'end'>>,
  setting: Setting,
  visitExpression: () => void,
): void {
  const site: Mention = { name, ...extent, path: [], next: '', setting }
  const count = mentions.push(site)
  visitExpression()
  site.next = [...new Set(mentions.slice(count).map((mention) => mention.name))].sort().join()
}

/** A `<slot>`. `name` is `undefined` if it is dynamic. */
export function slotOutlet(name: string | undefined, offset: number, end: number, setting: Setting): Mention {
  return { name: SITE.slot, offset, end, path: [], next: name ?? '', setting }
}

export function isSite({ end }: Mention): boolean {
  return end !== undefined
}

/** A constant expression can't fail, and a compiler may hoist it out of the render function. */
export function isConstant(node: Node): boolean {
  if (node.type === 'ObjectProperty' && !node.computed) return isConstant(node.value)
  return node.type !== 'Identifier' && childrenOf(node).every(isConstant)
}

/** A default slot that takes no props compiles as plain children do. */
export function inSlot(setting: Setting, slot: string, hasProps: boolean): Setting {
  return slot === 'default' && !hasProps ? setting : { ...setting, slot }
}

export function within(setting: Setting, ...conditions: string[]): Setting {
  return { ...setting, conditions: [...setting.conditions, ...conditions] }
}

/** `update:modelValue` and `update:model-value` are one name, with or without the signs that modifiers compile to. */
export function plainName(name: string): string {
  return name.replace(/[-!~&]/g, '').toLowerCase()
}

export function propertyOf(object: Node | undefined, key: string): string | undefined {
  if (object?.type !== 'ObjectExpression') return
  for (const property of object.properties)
    if (property.type === 'ObjectProperty' && keyOf(property.key, property.computed) === key)
      return stringOf(property.value)
}

function isMember(node: Node) {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression'
}

function isCall(node: Node) {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression'
}

import type { Node } from '@babel/types'
import { childrenOf, keyOf, stringOf } from '../../frames/syntax.ts'
import { camelCase, pathOf, withoutTypes } from './piece.ts'

/** The props that a component declares. */
export interface Props {
  names: string[]
  /** It may have more, from a mixin or from a type in another file. */
  isOpen: boolean
}

export function readProps(programs: Node[]): Props {
  const props: Props = { names: [], isOpen: false }
  const statements = programs.flatMap(childrenOf)
  const declarations = statements.flatMap((node) => (node.type === 'ExportNamedDeclaration' ? childrenOf(node) : node))

  /** Adds the names in a list, an object or a type. */
  function add(given: Node | null | undefined, depth = 0): void {
    const node = given && withoutTypes(given)
    const addAll = (nodes: (Node | null | undefined)[]) => nodes.forEach((each) => add(each, depth + 1))
    const name = node && ('key' in node ? keyOf(node.key, 'computed' in node && node.computed) : stringOf(node))
    if (name) return void props.names.push(camelCase(name))
    switch (depth > 10 ? undefined : node?.type) {
      case 'ArrayExpression':
      case 'ObjectExpression':
      case 'TSTypeLiteral':
      case 'TSInterfaceBody':
      case 'TSIntersectionType':
      case 'TSTypeParameterInstantiation':
        return addAll(childrenOf(node!))
      case 'TSTypeReference':
      case 'TSExpressionWithTypeArguments': {
        const wanted = childrenOf(node!).flatMap((child) => pathOf(child) ?? [])[0]
        const type = declarations.find((each) => 'id' in each && each.id && pathOf(each.id)?.[0] === wanted)
        return addAll(type ? childrenOf(type).filter((child) => child.type !== 'Identifier') : [undefined])
      }
      default:
        props.isOpen = true
    }
  }

  function visitSetup(node: Node): void {
    const call = node.type === 'CallExpression' ? node : undefined
    const macro = call && pathOf(call.callee)?.join()
    if (macro === 'defineProps') add(call!.arguments[0] ?? call!.typeParameters)
    else if (macro === 'defineModel') props.names.push(camelCase(stringOf(call!.arguments[0]) ?? 'modelValue'))
    else if (node.type === 'ClassBody') props.isOpen = true
    else childrenOf(node).forEach(visitSetup)
  }

  function visitOptions(node: Node): void {
    if (node.type !== 'ObjectExpression') return childrenOf(node).forEach(visitOptions)
    for (const option of node.properties) {
      const name = option.type === 'ObjectProperty' && keyOf(option.key, option.computed)
      if (option.type === 'ObjectProperty' && name === 'props') add(option.value)
      if (name === 'mixins' || name === 'extends' || option.type === 'SpreadElement') props.isOpen = true
    }
  }

  statements.forEach(visitSetup)
  statements.filter(({ type }) => type === 'ExportDefaultDeclaration').forEach(visitOptions)
  return props
}

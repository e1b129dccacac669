import { createRequire } from 'node:module'
import type * as Babel from '@babel/parser'
import type { Function as FunctionNode, Node, Program } from '@babel/types'

// Loaded with `require`, because `import` would scan the parser's source for exports and retain 9 MB.
const { parse }: typeof Babel = createRequire(import.meta.url)('@babel/parser')

/** A syntax tree takes some fifty times the memory of its text. */
const MAX_PARSED_LENGTH = 600_000
const FUNCTION = /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|ObjectMethod|Class(?:Private)?Method)$/

/** Parses a module or a piece of one, whose nodes count their offsets from `startIndex`. */
export function parseCode(code: string, startIndex = 0, plugins: Babel.ParserPlugin[] = []): Program | undefined {
  if (code.length > MAX_PARSED_LENGTH) return
  try {
    return parse(code, {
      sourceType: 'module',
      plugins,
      startIndex,
      startColumn: startIndex,
      errorRecovery: true,
      attachComment: false,
      allowReturnOutsideFunction: true,
      allowUndeclaredExports: true,
    }).program
  } catch {
    return
  }
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = []
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item)
    if (isNode(value)) children.push(value)
  }
  return children
}

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTION.test(node.type)
}

function isNode(value: unknown): value is Node {
  return typeof (value as Node | null)?.type === 'string'
}

/** The text of a string, in whichever quotes a minifier has put it. */
export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]!.value.cooked ?? undefined
}

/** The name of a property, where it is written out. */
export function keyOf(key: Node, isComputed: boolean | null | undefined): string | undefined {
  if (key.type === 'PrivateName') return `#${key.id.name}`
  if (key.type === 'NumericLiteral') return String(key.value)
  return key.type === 'Identifier' && !isComputed ? key.name : stringOf(key)
}

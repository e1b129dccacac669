import type { Node } from '@babel/types'
import { mappingOf, type Bundle, type Place } from '../bundle.ts'
import type { Point } from '../lines.ts'
import { bodiesAround, endOfBody } from '../script/functions.ts'
import type { Script } from '../script/script.ts'
import type { Source } from '../source/source.ts'
import { childrenOf, parseCode } from '../syntax.ts'
import { findRenderFunction } from './find-render-function.ts'
import { placeInVue3Template } from './vue3.ts'

const MAX_EFFECT_LENGTH = 100_000

/**
 * What a Vapor template reads more than once is read into a variable at the top of its effect, and mapped to the first
 * line of the file or of the template. Its place is that of the first expression which needs the variable.
 */
export function placeSharedRead(
  bundle: Bundle,
  source: Source,
  mapped: Point,
  offset: number,
  chain: string[],
): Place | undefined {
  const block = source.component()?.templateBlock
  if (!block || (mapped.line !== 0 && mapped.line !== source.lines().pointAt(block.start).line)) return
  const use = findRenderFunction(bundle.script, offset) ? undefined : firstUse(bundle.script, offset)
  const mapping = use === undefined ? undefined : mappingOf(bundle, use, offset)
  if (!mapping || bundle.sources[mapping.source] !== source) return
  const at = source.lines().offsetOf(mapping)
  return block.start <= at && at < block.end ? placeInVue3Template(source, mapping, chain) : undefined
}

/** Where a function first needs the variable whose declaration holds an offset, directly or through another. */
function firstUse(script: Script, offset: number): number | undefined {
  const body = bodiesAround(script, offset).find(({ isExpression }) => !isExpression)
  const end = body ? endOfBody(script.code(), body) : -1
  if (!body || end < 0 || end - body.start > MAX_EFFECT_LENGTH) return

  const names = new Set<string>()
  for (const statement of parseCode(script.text.slice(body.start, end), body.start)?.body ?? []) {
    if (statement.type !== 'VariableDeclaration') {
      const use = findVariable(statement, names)
      if (use) return use.start!
      continue
    }
    for (const { id, init, start, end } of statement.declarations)
      if (id.type === 'Identifier' && ((start! <= offset && offset < end!) || (init && findVariable(init, names))))
        names.add(id.name)
  }
}

function findVariable(node: Node, names: Set<string>): Node | undefined {
  if (node.type === 'Identifier') return names.has(node.name) ? node : undefined
  // A minifier gives a callback's parameters the names of the outer variables that it does not need.
  if ('params' in node && node.params.some((parameter) => findVariable(parameter, names))) return
  const key = 'computed' in node && !node.computed && ('key' in node ? node.key : 'property' in node && node.property)
  for (const child of childrenOf(node)) {
    const found = child === key ? undefined : findVariable(child, names)
    if (found) return found
  }
}

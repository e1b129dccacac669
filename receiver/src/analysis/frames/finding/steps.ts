import type { Node } from '@babel/types'
import { keyOf } from '../syntax.ts'

/** The steps that stand for a call and for a computed key. */
export const CALL = '()'
export const ANY_KEY = '[]'
/** Bundlers shorten export names, and minifiers private fields, to at most this length. */
const MAX_MANGLED_LENGTH = 2

/** What minifying leaves of an expression: `lines`, `find` and `()` after the root of `order.lines.find(isGift)`. */
export interface Chain {
  /** The variable that it starts from, or else empty. */
  root: string
  steps: string[]
}

export function chainOf(node: Node): Chain {
  const after = (inner: Node, step: string): Chain => {
    const { root, steps } = chainOf(inner)
    // A transpiler turns `f(...values)` into `f.apply(this, values)`.
    const isIndirect = step === CALL && ['apply', 'call'].includes(steps.at(-1)!)
    return { root, steps: [...(isIndirect ? steps.slice(0, -1) : steps), step] }
  }
  switch (node.type) {
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return after(node.object, keyOf(node.property, node.computed) ?? ANY_KEY)
    case 'CallExpression':
    case 'OptionalCallExpression':
      return after(node.callee, CALL)
    case 'TSAsExpression':
    case 'TSNonNullExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
      return chainOf(node.expression)
    default:
      return { root: node.type === 'Identifier' ? node.name : '', steps: [] }
  }
}

/** A minifier lengthens a chain where it inlines a variable, and a transpiler shortens one where it adds a variable. */
export function endsAlike({ steps: built }: Chain, { steps: written }: Chain): boolean {
  return built.every((step, index) => {
    const twin = written[written.length - built.length + index]
    if (twin === undefined || twin === step) return true
    return step !== CALL && twin !== CALL && (twin === ANY_KEY || step === ANY_KEY || (index === 0 && isMangled(step)))
  })
}

/** Whether `built` is `written` plus only what compilers add to a variable: `_ctx.`, `.value`, `unref(…)` or a module. */
export function isCompiledFrom(built: Chain, written: Chain): boolean {
  const added = built.steps.length - written.steps.length
  const isAdded = (step: string) => step === written.root || step === 'value' || step === CALL || isMangled(step)
  return added >= 0 && built.steps.slice(0, added).every(isAdded) && endsAlike(built, written)
}

function isMangled(name: string): boolean {
  return name.length <= MAX_MANGLED_LENGTH
}

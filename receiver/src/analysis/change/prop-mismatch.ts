import type { PropMismatch } from '@vue-witness/protocol'
import { cleanName } from '../../text/clean.ts'
import { excerpt } from '../frames/source/excerpt.ts'
import type { App, Use } from './code/app.ts'

import type { Failure } from './failure.ts'
import { mayBeProp, type Value } from './trace.ts'

const MAX_NAMES = 5
const MAX_TAG_LINES = 8
/** These are meant for Vue itself, or for the component's root element. */
const NO_PROP = /^(?:class|style|key|ref|is|id|slot|slotScope|role|tabindex|(?:data|aria|on)[A-Z]\w*)$/

/** The nearest of the values that is a prop on which a component and its parent disagree. */
export function findPropMismatch(app: App, failure: Failure, values: Value[]): PropMismatch | null {
  // Without a finding, the fault may lie in any of the values.
  for (const value of failure.expression ? values.filter(mayBeProp) : []) {
    const found = mismatchOf(app, failure, value)
    if (found) return found
  }
  return null
}

function mismatchOf(app: App, { component }: Failure, { code: child, path, hops }: Value): PropMismatch | undefined {
  const name = path[0]!
  const { names, isOpen } = child.props
  const arrived = Object.keys(component?.props ?? {})
  if (path.length === 1 && component?.props?.[name] != null) return
  // Where a type in another file declares them, the props that arrived tell which there are.
  const isTyped = child.content.includes('defineProps<') && (hops === 0 || child.content.includes(`props.${name}`))
  if (isOpen && !names.includes(name) && (!isTyped || !component?.props || arrived.includes(name))) return
  const declared = isOpen ? [...names, ...arrived, name] : names

  const uses = app.usesOf(child).map((use) => {
    const { passed } = use.tag
    // In Vue 2, `v-model` passes `value`, or a prop that the component chooses.
    const isModel = passed.includes('modelValue') && !declared.includes('modelValue')
    const isKnown = !isOpen || component?.props
    const undeclared = passed.filter((each) => isKnown && !declared.includes(each) && !NO_PROP.test(each))
    const isPassed = use.tag.isOpen || (isModel && name === 'value') || passed.includes(name)
    const isWrong = declared.includes(name) ? !isPassed : undeclared.includes(name)
    return { ...use, isWrong, undeclared: undeclared.filter((each) => each !== 'modelValue') }
  })
  // A prop that is merely left out may be optional, so it counts only if no use passes it and no default stood in.
  const isLeftOut = !arrived.includes(name) && names.includes(name) && uses.length === 1
  const use = uses.find(({ isWrong, undeclared }) => isWrong && (undeclared.length > 0 || isLeftOut))
  if (!use) return

  const unpassed = names.filter((each) => !use.tag.passed.includes(each) && !arrived.includes(each))
  const listed = (some: string[]): string[] => some.slice(0, MAX_NAMES).map(cleanName)
  return {
    file: child.path,
    missing: listed(declared.includes(name) ? [name] : unpassed),
    undeclared: listed(use.undeclared),
    parent: linesOf(use),
  }
}

function linesOf({ parent: { path, lines }, tag }: Use): PropMismatch['parent'] {
  const [first, last] = [lines.pointAt(tag.start).line, lines.pointAt(tag.end).line]
  const texts = Array.from({ length: Math.min(last - first + 1, MAX_TAG_LINES) }, (_, index) => {
    const around = excerpt(lines, first + index)!
    return around.lines[first + index + 1 - around.firstLine]!
  })
  return { file: path, line: first + 1, lines: texts }
}

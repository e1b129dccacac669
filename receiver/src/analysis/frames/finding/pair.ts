import type { Bundle, Place } from '../bundle.ts'
import { indexBefore, mappingAt } from '../map/mappings.ts'
import type { Failed } from './in-script.ts'
import { operationsOnLine } from './in-source.ts'
import type { Operation } from './operations.ts'
import { CALL, endsAlike, isCompiledFrom } from './steps.ts'
import { expressionOf } from './words.ts'

/** The operation in the source that a failed one was compiled from. There is none if two values could be meant. */
export function pairOperation(bundle: Bundle, failed: Failed, place: Place): Operation | undefined {
  const { source, point } = place
  const onLine = operationsOnLine(source, point!.line)
  const built = applyAsCall(failed.operation, onLine)
  const namesakes = onLine.filter((written) => isNamesake(built, written))

  const exact = isExact(bundle, built, place) && source.lines().offsetOf(point!)
  const pointedAt = namesakes.find(({ at }) => at === exact)
  if (pointedAt) return pointedAt.isOptional ? undefined : pointedAt

  const possible = namesakes.filter(({ operand, isOptional }) => !isOptional && endsAlike(built.operand, operand))
  // A place with `alternatives` came from matching text, which has already taken order into account.
  const ranked = place.alternatives === undefined ? byOrder(bundle, failed, namesakes) : undefined
  if (ranked && possible.includes(ranked)) return ranked

  const likely = possible.filter(({ operand }) => isCompiledFrom(built.operand, operand))
  const haveSameText = (some: Operation[]) => new Set(some.map((one) => expressionOf(source, one))).size === 1
  // A transpiler splits a chain at `?.`, so an unlikely candidate that has one can't be ruled out.
  const mayBeBroken = possible.some((one) => !likely.includes(one) && expressionOf(source, one)?.includes('?.'))
  return haveSameText(possible) ? possible[0] : haveSameText(likely) && !mayBeBroken ? likely[0] : undefined
}

/** A compiler may have written a call as `save.apply(…)`, which then fails as a read. */
function applyAsCall(built: Operation, onLine: Operation[]): Operation {
  const isAdded = built.key === 'apply' && !onLine.some(({ key }) => key === 'apply')
  return isAdded ? { ...built, kind: 'call', key: undefined } : built
}

function isNamesake(built: Operation, written: Operation): boolean {
  if (built.kind !== written.kind || built.key !== written.key) return false
  if (built.kind !== 'call' && built.kind !== 'construct') return true
  const method = written.operand.steps.at(-1)
  return method
    ? built.operand.steps.length > 0 && endsAlike(built.operand, written.operand)
    : isVariable(built, written)
}

function isVariable({ operand }: Operation, written: Operation): boolean {
  return operand.steps.at(-1) === CALL || isCompiledFrom(operand, written.operand)
}

/** Whether the place is that of the operation's own token. Vue 2's tools map all of a line to its start. */
function isExact({ script, mappings }: Bundle, { at }: Operation, place: Place): boolean {
  if (place.alternatives !== undefined) return place.alternatives === 0
  const generated = script.lines.pointAt(at)
  const index = indexBefore(mappings, generated)
  const [own, before] = [mappingAt(mappings, index), mappingAt(mappings, index - 1)]
  return own?.generatedColumn === generated.column && (own.line !== before?.line || own.column !== before.column)
}

/** Operations keep their order through a build, unless a minifier turns round the branches of a condition. */
function byOrder(bundle: Bundle, { operation, neighbours }: Failed, namesakes: Operation[]): Operation | undefined {
  const branches = namesakes.flatMap((one) => one.branches)
  if (namesakes.length < 2 || branches.some((branch) => branches.includes(-branch))) return
  const line = mappedLine(bundle, operation)
  const twins = neighbours.filter(
    (one) => namesakes.some((written) => isNamesake(one, written)) && mappedLine(bundle, one) === line,
  )
  return twins.length === namesakes.length ? namesakes[twins.indexOf(operation)] : undefined
}

function mappedLine({ script, mappings }: Bundle, { at }: Operation): string {
  const mapping = mappingAt(mappings, indexBefore(mappings, script.lines.pointAt(at)))
  return `${mapping?.source}:${mapping?.line}`
}

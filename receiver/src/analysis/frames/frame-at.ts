import type { Finding, Frame } from '@vue-witness/protocol'
import { cut, storable } from '../../text/clean.ts'
import type { ParsedTypeError } from '../stack/type-error.ts'
import type { FailedPattern, Failure } from '../stack/engine-message.ts'
import type { Bundle, Place } from './bundle.ts'
import { findConstantWrite } from './finding/constant-write.ts'
import { makeFinding } from './finding/index.ts'
import { lazy } from './lazy.ts'
import type { Point } from './lines.ts'
import { indexBefore, mappingAt, NO_SOURCE } from './map/mappings.ts'
import { placeByMapping } from './place-by-mapping.ts'
import { findFailedPattern } from './script/destructuring.ts'
import { couldFail, isInsideWord } from './script/misfit.ts'
import { pinpoint } from './script/pinpoint.ts'
import { isPastAsyncFunction, isTailCall } from './script/tail-call.ts'
import { excerpt } from './source/excerpt.ts'
import { placeByPairing } from './template/place-by-pairing.ts'
import type { Traits } from './traits.ts'

const MAX_NAME_LENGTH = 200
const NO_SUCH_POSITION = 'the uploaded script has no such position'
const OTHER_CODE = 'the uploaded script has other code at this position: it was wrapped or changed after the upload'
/** Properties that transpiled code reads although the source does not. Names of one or two letters may be minified. */
const ADDED_NAME = /^(?:.{1,2}|apply|bind|call|concat|default|done|length|next|prototype|slice|then|value)$/

/** A position in a built script, as a stack gives it. */
export interface Position {
  /** With line 0, `column` counts from the start of the script, which is all that a browser tells of a freeze. */
  line: number
  column: number
  /** The end of the expression that failed, at or after the position: `e.user.name`. */
  failedRead?: string
  failedPattern?: FailedPattern
  failure?: Failure
  typeError?: ParsedTypeError
  /** The error came from the call at this position. */
  isCaller?: boolean
  /** The frame before it has the same function and script. */
  isRepeat?: boolean
}

export interface Located extends Omit<Frame, 'unmapped'>, Omit<Traits, 'isAsync'> {
  finding?: Finding
  /** The position is at an `await`. V8 points there for an async caller, even if the stack lost its `async` mark. */
  isAwaiting: boolean
}

interface Unlocated {
  reason: string
  inApp: boolean
  /** The script that ran was not the uploaded one, to the byte. */
  isMisfit?: boolean
}

/** `'repeat'` means that the frame is Safari's second entry for one async call, and should be dropped. */
export type Result = Located | Unlocated | 'repeat'

export function frameAt(bundle: Bundle, reported: Position): Result {
  const { script } = bundle
  const position = reported.typeError?.mayBeProperty ? atConstantWrite(bundle, reported) : reported
  const given =
    position.line === 0
      ? script.lines.pointAt(position.column)
      : { line: position.line - 1, column: Math.max(0, position.column - 1) }
  const isInScript = given.column < script.lines.text(given.line).length
  const start = script.lines.offsetOf(given)
  const offset = isInScript ? offsetOfFault(script.code(), start, position) : undefined
  if (position.isRepeat && offset !== undefined && isPastAsyncFunction(script.code(), offset)) return 'repeat'

  const misfit = findMisfit(bundle, position, given, offset)
  if (misfit) return { reason: misfit, inApp: true, isMisfit: true }

  const place = offset === undefined ? placeByMapping(bundle, given, offset) : placeOffset(bundle, offset)
  if (place === null) return { reason: 'part of a template whose file is not in the map', inApp: true }
  if (!place)
    return { reason: isInScript ? 'the map has nothing for this position' : NO_SUCH_POSITION, inApp: !isInScript }
  const read = position.failure?.kind === 'read' ? position.failure.name : undefined
  if (!place.isPaired && read && offset !== undefined && script.text.startsWith(read, offset) && lacks(place, read))
    return {
      reason: `the map points to ${place.source.path}:${place.point!.line + 1}, which does not read "${read}"`,
      inApp: true,
    }

  const { source, point } = place
  const code = point && source.inApp && source.content !== null ? excerpt(source.lines(), point.line) : null
  const { typeError, isCaller = false } = position
  const placeOf = (at: number) => (at === offset ? place : placeOffset(bundle, at))
  const found =
    code && typeError && offset !== undefined
      ? makeFinding(
          { bundle, source, code, placeOf },
          { given: script.lines.offsetOf(given), placed: offset, isHelperCall: isCaller },
          typeError,
        )
      : undefined
  return {
    file: source.path || null,
    line: point && point.line + 1,
    column: point && point.column + 1,
    function: place.function && storable(cut(place.function, MAX_NAME_LENGTH)),
    inApp: source.inApp,
    code,
    ...found,
    anchor: place.anchor,
    isAwaiting: isInScript && /^await\b/.test(script.text.slice(start, start + 'await '.length)),
    isTailCall: offset !== undefined && isTailCall(script.code(), offset),
  }
}

/** Moves Safari's position to the assignment to a constant. With none, drops `typeError`, so no finding is made. */
function atConstantWrite(bundle: Bundle, position: Position): Position {
  const { lines } = bundle.script
  const start = lines.offsetOf({ line: position.line - 1, column: position.column - 1 })
  const write = findConstantWrite(bundle, start, (at) => placeOffset(bundle, at))
  if (write === undefined) return { ...position, typeError: undefined }
  const { line, column } = lines.pointAt(write)
  return { ...position, line: line + 1, column: column + 1 }
}

/** `null` in a template whose file is not in the map. */
function placeOffset(bundle: Bundle, offset: number): Place | null | undefined {
  const byMapping = lazy(() => placeByMapping(bundle, bundle.script.lines.pointAt(offset), offset))
  const paired = placeByPairing(bundle, offset, byMapping)
  return paired === undefined ? byMapping() : paired && { ...paired, isPaired: true }
}

function offsetOfFault(code: string, given: number, { failedRead, failedPattern }: Position): number {
  return (failedPattern && findFailedPattern(code, given, failedPattern)) ?? pinpoint(code, given, failedRead)
}

/** Why the position can't be one in the uploaded script. `offset` is that of the fault, if the script reaches so far. */
function findMisfit(
  bundle: Bundle,
  { line, failure }: Position,
  given: Point,
  offset: number | undefined,
): string | undefined {
  const { script } = bundle
  if (script.text === '' || line === 0) return
  const start = script.lines.offsetOf(given)
  const mapping = mappingAt(bundle.mappings, indexBefore(bundle.mappings, given))
  const isMapped = mapping?.generatedLine === given.line && mapping.source !== NO_SOURCE
  if (!isMapped && !failure) return
  const isOnMapping = isMapped && mapping.generatedColumn === given.column
  // Safari may point just past the end.
  if (offset === undefined)
    return isOnMapping || given.column <= script.lines.text(given.line).length ? undefined : NO_SUCH_POSITION
  const fits = (isOnMapping || !isInsideWord(script, start)) && (!failure || couldFail(script, offset, failure))
  return fits ? undefined : OTHER_CODE
}

function lacks({ source, point }: Place, name: string): boolean {
  return (
    point !== null &&
    source.content !== null &&
    source.inApp &&
    !ADDED_NAME.test(name) &&
    !source.lines().text(point.line).includes(name)
  )
}

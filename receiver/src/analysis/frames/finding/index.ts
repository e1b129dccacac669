import type { Finding, Frame } from '@vue-witness/protocol'
import type { ParsedTypeError } from '../../stack/type-error.ts'
import type { Bundle, Place } from '../bundle.ts'
import type { Source } from '../source/source.ts'
import { findFailed, type Pointer } from './in-script.ts'
import { operationsOnLine } from './in-source.ts'
import { pairOperation } from './pair.ts'
import { marksIn, wordFinding } from './words.ts'

/** A frame that has been placed, and how to place another offset of its script. */
interface PlacedFrame {
  bundle: Bundle
  source: Source
  code: NonNullable<Frame['code']>
  placeOf(offset: number): Place | null | undefined
}

/**
 * Says what went wrong in the source's own names: finds the operation that failed in the built script, and then the
 * one in the source that it was compiled from. Gives that with the frame's code, in which its expression is marked.
 */
export function makeFinding(
  { bundle, source, code, placeOf }: PlacedFrame,
  pointer: Pointer,
  typeError: ParsedTypeError,
): { finding: Finding; code: Frame['code'] } | undefined {
  try {
    const failed = typeError.constant ? undefined : findFailed(bundle.script, pointer, typeError)
    const place = typeError.constant ? placeOf(pointer.placed) : failed && placeOf(failed.operation.at)
    if (!place?.point || place.source !== source) return
    // Babel leaves nothing of an assignment to a constant but the name.
    const written = failed
      ? pairOperation(bundle, failed, place)
      : operationsOnLine(source, place.point.line).find(
          ({ kind, operand }) => kind === 'assign' && operand.root === typeError.constant,
        )
    const finding = written && wordFinding(source, written, typeError)
    return finding && { finding, code: { ...code, marks: marksIn(code, source, written.operand.shown!) } }
  } catch (error) {
    // Code that is nested too deeply to walk must not lose its frame, which decides its issue.
    if (!(error instanceof RangeError)) throw error
  }
}

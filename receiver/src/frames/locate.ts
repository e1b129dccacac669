import type { Frame } from '@vue-witness/protocol'
import { cut, storable } from '../text/clean.ts'
import type { Point } from './lines.ts'
import type { Mappings } from './map/mappings.ts'
import { placeByMapping } from './place-by-mapping.ts'
import type { Script } from './script/script.ts'
import { isTailCall } from './script/tail-call.ts'
import { excerpt } from './source/excerpt.ts'
import type { Source } from './source/source.ts'
import { renderFunctionAt } from './template/render-function.ts'
import { placeInVue2Template } from './template/vue2.ts'
import type { Traits } from './traits.ts'

const MAX_NAME_LENGTH = 200
const FAILED_READ_REACH = 2000

/** A built script with its decoded map. */
export interface Bundle {
  script: Script
  mappings: Mappings
  sources: Source[]
}

/** A position in a built script, as a stack gives it. */
export interface Position {
  /** With line 0, `column` counts from the start of the script, which is all that a browser tells of a freeze. */
  line: number
  column: number
  /** The end of the expression that failed, at or after the position: `profile.name`. */
  failedRead?: string
}

/** A place in an original file. `point` is `null` where only the file can be established. */
export interface Place {
  source: Source
  point: Point | null
  function: string | null
  anchor: string | null
}

export type Located = Omit<Frame, 'unmapped'> & Omit<Traits, 'isAsync'>

export interface Unlocated {
  reason: string
}

export function locate(bundle: Bundle, position: Position): Located | Unlocated {
  const { script } = bundle
  const given =
    position.line === 0
      ? script.lines.pointAt(position.column)
      : { line: position.line - 1, column: Math.max(0, position.column - 1) }
  const isInScript = given.column < script.lines.text(given.line).length
  const offset = isInScript ? pinpoint(script, script.lines.offsetOf(given), position.failedRead) : undefined
  const render = offset === undefined ? undefined : renderFunctionAt(script, offset)

  const place = render
    ? placeInVue2Template(bundle, render, offset!)
    : placeByMapping(bundle, offset === undefined ? given : script.lines.pointAt(offset), offset)
  if (!place) {
    if (render) return { reason: 'part of a Vue 2 template whose file is not in the map' }
    return { reason: isInScript ? 'the map has nothing for this position' : 'the uploaded script has no such position' }
  }

  const { source, point } = place
  return {
    file: source.path || null,
    line: point && point.line + 1,
    column: point && point.column + 1,
    function: place.function && storable(cut(place.function, MAX_NAME_LENGTH)),
    inApp: source.inApp,
    code: point && source.inApp && source.content !== null ? excerpt(source.lines(), point.line) : null,
    anchor: place.anchor,
    isTailCall: offset !== undefined && isTailCall(script.code(), offset),
  }
}

/** Moves to the property whose read failed, where Chromium points. Firefox points before it, and Safari at its dot. */
function pinpoint(script: Script, offset: number, failedRead: string | undefined): number {
  const code = script.code()
  if (failedRead) {
    const [object = '', property = ''] = failedRead.split('.')
    const ahead = code.slice(offset, offset + FAILED_READ_REACH)
    const read = new RegExp(
      `${object && '(?<![\\w$])'}${object}\\s*\\.${property}(?![\\w$])`.replace(/\$(?!\])/g, '\\$&'),
    ).exec(ahead)
    const isThere =
      code[offset - 1] === '.' &&
      new RegExp(`^${property.replaceAll('$', '\\$')}(?![\\w$])`).test(ahead) &&
      code.endsWith(object, offset - 1)
    if (read && !isThere) return offset + read.index + read[0].length - property.length
  }
  return code[offset] === '.' && /[a-z_$]/i.test(code[offset + 1] ?? '') ? offset + 1 : offset
}

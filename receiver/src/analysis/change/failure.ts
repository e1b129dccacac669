import type { Breadcrumb, ComponentDetails, Frame } from '@vue-witness/protocol'
import { functionAt, type NamedRange } from '../frames/source/outline.ts'
import type { App } from './code/app.ts'
import type { Code } from './code/code.ts'
import { normaliseName, type Piece } from './code/piece.ts'

/** How much of a frame's line is compared with the file, since the excerpt may have cut a long line. */
const COMPARED_LENGTH = 100
const MAX_STEPS = 20

/** What a report tells of a fault. */
export interface Failure {
  /** Mapped frames of the app. The first is the one that failed. */
  frames: Frame[]
  /** The finding's expression. */
  expression?: string | undefined
  /** The value that was not as the code expected: the expression, or what lacks the method that it names. */
  culprit?: string | undefined
  component?: ComponentDetails | null
  breadcrumbs?: Breadcrumb[]
}

/** A frame, found in its file. */
export interface Site {
  code: Code
  line: number
  part: NamedRange | undefined
  /** The one at its column, or else all on its line. */
  pieces: Piece[]
}

export function siteOf(app: App, { file, line, column, code: excerpt }: Frame): Site | undefined {
  const code = app.code(file)
  // The frame may have come from the map of another release.
  const ownLine = excerpt?.lines[line! - excerpt.firstLine]?.slice(0, COMPARED_LENGTH) ?? ''
  if (!code?.lines.text(line! - 1).includes(ownLine)) return

  const mark = excerpt?.marks?.find((each) => each.line === line)
  const offset = code.lines.offsetOf({ line: line! - 1, column: mark?.from ?? (column ?? 1) - 1 })
  const [from, to] = [line! - 1, line!].map((each) => code.lines.offsetOf({ line: each, column: 0 }))
  const part = functionAt(code.parts, offset)
  const inPart = code.byPart.get(part) ?? []
  const exact = inPart.findLast(({ start, end }) => start <= offset && offset < end)
  const pieces = exact ? [exact] : inPart.filter(({ start, end }) => start < to! && end > from!)
  return { code, line: line!, part, pieces }
}

/** A store's action or mutation that ran before the fault. */
export interface Action {
  code: Code
  part: NamedRange
}

/** The last store steps whose functions can be found, newest first. */
export function actionsOf(app: App, { breadcrumbs = [] }: Failure): Action[] {
  const steps = breadcrumbs.filter(({ type }) => type === 'store').map(({ data = {} }) => data)
  const names = steps.map(({ store, action, mutation }) => [store, action ?? mutation].filter(isText).join('/'))
  return [...new Set(names.reverse())].slice(0, MAX_STEPS).flatMap((step) => {
    const [name = '', store] = step.split('/').reverse()
    const isNamed = (part: NamedRange): boolean => normaliseName(part.name!.split('.').at(-1)!) === normaliseName(name)
    const found = app.storesWith(name).flatMap((code) => code.parts.filter(isNamed).map((part) => ({ code, part })))
    if (!store) return found
    // Pinia's store is named where it is defined, and a Vuex module usually by its file.
    const own = found.filter(({ code, part }) => {
      const id = [...code.content.slice(0, part.start).matchAll(/defineStore\(\s*(?:\{\s*id: )?['"`](.*?)['"`]/g)].at(
        -1,
      )
      return id ? step === `${id[1]}/${name}` : normaliseName(code.path).includes(normaliseName(store))
    })
    return own.length > 0 ? own : found.filter(({ code }) => !/defineStore\(\s*['"`]/.test(code.content))
  })
}

function isText(value: unknown): value is string {
  return typeof value === 'string'
}

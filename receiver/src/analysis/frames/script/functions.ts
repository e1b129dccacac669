import { closerAfter, openerBefore, STRETCH_LENGTH } from './brackets.ts'
import type { Script } from './script.ts'

const MAX_DISTANCE = 300_000
const FUNCTION_HEAD = /(?:\)|=>)\s*$/
const CONTROL_HEAD = /\b(?:if|for|while|switch|catch|with)\s*$/

/** A function's statements without their braces, or the expression that is an arrow's body. */
export interface Body {
  start: number
  end: number
  isExpression: boolean
}

/** Where the bodies of the functions around an offset of a script start, innermost first. */
export function bodiesAround(script: Script, offset: number): Omit<Body, 'end'>[] {
  const code = script.code()
  const { change, lowest } = script.stretches()
  const bodies: Omit<Body, 'end'>[] = []
  let depth = 0
  let isPastSeparator = false
  for (let index = offset - 1; index >= 0 && index > offset - MAX_DISTANCE; index--) {
    // Most of a bundle is other functions, so skip any stretch that lies wholly inside their brackets.
    const stretch = Math.floor(index / STRETCH_LENGTH)
    if ((index + 1) % STRETCH_LENGTH === 0 && depth + lowest[stretch]! >= (isPastSeparator ? 0 : 1)) {
      depth += change[stretch]!
      index -= STRETCH_LENGTH - 1
      continue
    }
    const char = code[index]!
    // A minifier puts nothing between one function and the next.
    if (depth === 0 && char === '}' && code.startsWith('function', index + 1)) isPastSeparator = true
    if (char === ')' || char === ']' || char === '}') depth++
    else if (char === '(' || char === '[' || char === '{') {
      if (depth > 0) depth--
      else {
        if (char === '{' && opensFunction(code, index)) bodies.push({ start: index + 1, isExpression: false })
        isPastSeparator = false
      }
    } else if (depth > 0) continue
    else if (char === ',' || char === ';') isPastSeparator = true
    else if (
      char === '>' &&
      code[index - 1] === '=' &&
      !isPastSeparator &&
      !/^\s*\{/.test(code.slice(index + 1, index + 9))
    )
      bodies.push({ start: index + 1, isExpression: true })
  }
  return bodies
}

/** -1 if the body never ends. */
export function endOfBody(code: string, { start, isExpression }: Omit<Body, 'end'>): number {
  if (!isExpression) return closerAfter(code, start)
  for (const index of outsideBrackets(code, start)) if (',;)]}'.includes(code[index]!)) return index
  return -1
}

/** The offsets from `start` that lie in no further brackets, up to and with the bracket that closes its group. */
export function* outsideBrackets(code: string, start: number): Generator<number> {
  for (let index = start; index < code.length && index < start + MAX_DISTANCE; index++) {
    yield index
    if (')]}'.includes(code[index]!)) return
    if ('([{'.includes(code[index]!) && (index = closerAfter(code, index + 1)) < 0) return
  }
}

/** The text before a body's parameters: `setup`, or `setup:function`. */
export function headOf(code: string, { start }: Omit<Body, 'end'>): string {
  const gap = /\)\s*(?:=>\s*)?\{?$/.exec(code.slice(Math.max(0, start - 10), start))?.[0]
  const open = gap ? openerBefore(code, start - gap.length) : 0
  return code.slice(Math.max(0, open - 40), Math.max(0, open))
}

function opensFunction(code: string, brace: number): boolean {
  return (
    FUNCTION_HEAD.test(code.slice(Math.max(0, brace - 8), brace)) &&
    !CONTROL_HEAD.test(headOf(code, { start: brace, isExpression: false }))
  )
}

import type { FailedPattern } from '../../stack/engine-message.ts'
import { closerAfter, openerBefore } from './brackets.ts'

const REACH = 1000
const MAY_OPEN_PATTERN = /(?<=(?:[(,]|\b(?:const|let|var))\s{0,80})\{/g

interface Pattern {
  open: number
  close: number
  /** The bracket around the declaration or the parameters. */
  parent: number
  isParameter: boolean
}

/**
 * Where Chromium points when destructuring fails: at the pattern's first target. Firefox points at the value or at the
 * parameter list, and may name the `key` of a nested pattern. Safari points at whatever it evaluated last, or next.
 */
export function findFailedPattern(whole: string, offset: number, { key, isVague }: FailedPattern): number | undefined {
  const from = Math.max(0, offset - REACH)
  const code = whole.slice(from, offset + REACH)
  const at = offset - from
  const patterns = patternsIn(code)
  const pattern =
    patterns.findLast((one) => (one.isParameter ? one.parent === at : isInValue(code, one, at))) ??
    (isVague ? findNearby(code, patterns, at) : undefined)
  if (!pattern) return

  const text = code.slice(pattern.open, pattern.close)
  const nested = [...text.matchAll(/([\w$]+)\s*:\s*(?=\{)/g)]
  // Safari does not say which level of a nested pattern failed, so keep its position, which is in the right statement.
  if (isVague && nested.length > 0 && isInValue(code, pattern, at)) return
  const named = nested.find(([, name]) => name === key)
  const brace = named ? named.index + named[0].length : 0
  return from + pattern.open + brace + /^(?:\{\s*(?:[\w$]+\s*:\s*)?)+/.exec(text.slice(brace))![0].length
}

function patternsIn(code: string): Pattern[] {
  return [...code.matchAll(MAY_OPEN_PATTERN)].flatMap(({ index: open }) => {
    const close = closerAfter(code, open + 1)
    if (close < 0) return []
    const parent = openerBefore(code, open)
    const listEnd = code[parent] === '(' ? closerAfter(code, close + 1) : -1
    const isParameter =
      listEnd >= 0 && /[(,]\s*$/.test(code.slice(parent, open)) && /^\)\s*(?:=>|\{)/.test(code.slice(listEnd))
    return isParameter || /^\}\s*(?:=(?![=>])|of\b)/.test(code.slice(close)) ? { open, close, parent, isParameter } : []
  })
}

function isInValue(code: string, { close, parent }: Pattern, at: number): boolean {
  return close < at && openerBefore(code, at) === parent && !/[;,]/.test(outsideBrackets(code.slice(close + 1, at)))
}

/** Safari records no position for reading a variable, so the pattern is in the next statement or just before. */
function findNearby(code: string, patterns: Pattern[], at: number): Pattern | undefined {
  const next = patterns.find(({ open }) => open > at)
  const isNext =
    next &&
    /^\}\s*=\s*[\w$]+\s*[,;}]/.test(code.slice(next.close)) &&
    /^[^;{}]*;?\s*[a-z]*\s*$/.test(outsideBrackets(code.slice(at, next.open)))
  if (isNext) return next
  const previous = patterns.findLast(({ open, parent, isParameter }) => (isParameter ? parent : open) < at)
  return previous && !code.slice(previous.close + 1, at).includes('}') ? previous : undefined
}

function outsideBrackets(code: string): string {
  let depth = 0
  return code.replace(/[^]/g, (char) => {
    if ('([{'.includes(char)) depth++
    else if (depth === 0) return char
    else if (')]}'.includes(char)) depth--
    return ''
  })
}

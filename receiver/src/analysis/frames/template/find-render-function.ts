import { closerAfter, openerBefore } from '../script/brackets.ts'
import { bodiesAround, endOfBody, headOf, outsideBrackets, type Body } from '../script/functions.ts'
import type { Script } from '../script/script.ts'

/** Vue 2's compiler opens a render function by taking `_c` from the component, or from a functional context. */
const OPENING = /\._self\._c\b|\b(?:var|let|const) [\w$]+ ?= ?[\w$]+\._c[,;]|\breturn ?\(0, ?[\w$]+\._c\)/g
/** Since 2.7, a functional template is given `_c`, and is known only by the helpers that it calls. */
const FUNCTIONAL_OPENING = /\bfunction ?[\w$]*\([\w$]+, ?([\w$]+)\) ?\{\s*return\b/g
const MAX_LENGTH = 600_000
const MAX_FUNCTIONAL_LENGTH = 10_000

const CALLEE = String.raw`(?:(?!this\b)[\w$.]+|\(0, ?[\w$.]+\)|Object\([\w$.[\]"]+\))`
/** A Vue 3 render function returns `(openBlock(), createBlock(…))`, perhaps inside `withDirectives`, or else a slot. */
const VUE3_ROOT = new RegExp(
  String.raw`[\s(]*(?:(?:${CALLEE}\(\()?${CALLEE}\((?:!0|true)?\),\s*${CALLEE}\(|${CALLEE}\([\w$]+\.\$slots,\s*")`,
  'y',
)
const SETUP_HEAD = /\bsetup(?:: ?(?:async ?)?(?:function ?[\w$]*)?)? ?$/
const ENDS_SETUP = /^[\s);]*(?:\}|case\b)/
/** Rules out an ordinary method, whose return value could also match `VUE3_ROOT`. */
const METHOD_HEAD = /[{,]\s*(?!(?:render|function|return)\b)(?:async )?[\w$]+(?:: ?(?:async )?function)? ?$/

export interface RenderFunction {
  version: 2 | 3
  /** Of its body. */
  start: number
  end: number
  /** Where the body of `setup` starts, if the function lies inside it and so reads its variables. */
  setup?: number
}

/** The compiled template in which an offset of a script lies. */
export function findRenderFunction(script: Script, offset: number): RenderFunction | undefined {
  const vue2 = findVue2Body(script, offset)
  return vue2 ? { version: 2, ...vue2 } : findVue3Function(script, offset)
}

/** Takes the outermost match, since the callback of a `v-for` looks like a render function too. */
function findVue3Function(script: Script, offset: number): RenderFunction | undefined {
  const code = script.code()
  const bodies = bodiesAround(script, offset)
  const setupIndex = bodies.findLastIndex((body) => SETUP_HEAD.test(headOf(code, body)))
  for (const [index, body] of [...bodies.entries()].reverse()) {
    if (METHOD_HEAD.test(headOf(code, body)) || !cachedReturnsBlock(script, body)) continue
    const end = endOfBody(code, body)
    if (end < offset) continue
    if (index > setupIndex) return { version: 3, start: body.start, end }
    // Inside `setup`, the render function is the return value. A transpiler nests an async `setup` in further
    // functions.
    if (index < setupIndex && ENDS_SETUP.test(code.slice(end + Number(!body.isExpression), end + 40)))
      return { version: 3, start: body.start, end, setup: bodies[index + 1]!.start }
  }
}

/** By the start of the body. The outermost function often spans the whole script, and encloses every frame. */
const returnsBlockCache = new WeakMap<Script, Map<number, boolean>>()

function cachedReturnsBlock(script: Script, body: Omit<Body, 'end'>): boolean {
  const known = returnsBlockCache.get(script) ?? new Map<number, boolean>()
  if (!known.has(body.start)) returnsBlockCache.set(script, known.set(body.start, returnsBlock(script.code(), body)))
  return known.get(body.start)!
}

function returnsBlock(code: string, { start, isExpression }: Omit<Body, 'end'>): boolean {
  const isRootAt = (index: number) => ((VUE3_ROOT.lastIndex = index), VUE3_ROOT.test(code))
  if (isExpression && isRootAt(start)) return true
  let isReturned = isExpression
  for (const index of outsideBrackets(code, start)) {
    const char = code[index]
    // What follows an arrow is another function's.
    if (code.startsWith('=>', index) || char === ';' || (char === ',' && isExpression)) {
      if (isExpression) return false
      isReturned = false
    } else if (char === 'r' && /^[^\w$.]return\b/.test(code.slice(index - 1, index + 7))) {
      isReturned = true
      if (isRootAt(index + 'return'.length)) return true
    } else if (isReturned && (char === '?' || char === ':') && isRootAt(index + 1)) return true
  }
  return false
}

/** Cached for the whole script, which costs about as much as searching it for a single frame. */
const openings = new WeakMap<Script, number[]>()

function findVue2Body(script: Script, offset: number): Omit<Body, 'isExpression'> | undefined {
  const code = script.code()
  if (!openings.has(script))
    openings.set(
      script,
      Array.from(code.matchAll(OPENING), (match) => match.index + match[0].length),
    )
  const last = openings.get(script)!.findLast((end) => end <= offset)
  const body = last !== undefined && offset - last < MAX_LENGTH && bodyAround(code, last)
  if (body && body.end > offset) return body

  for (const { end, group } of matchesBefore(code, offset, FUNCTIONAL_OPENING, MAX_FUNCTIONAL_LENGTH)) {
    const candidate = bodyAround(code, end)
    if (!candidate || candidate.end <= offset) continue
    const text = code.slice(candidate.start, candidate.end)
    if ([...'vsltbe'].some((letter) => text.includes(`${group}._${letter}(`))) return candidate
  }
}

/** Nearest first. */
function matchesBefore(code: string, offset: number, pattern: RegExp, reach: number) {
  const from = Math.max(0, offset - reach)
  const matches = [...code.slice(from, offset).matchAll(pattern)]
  return matches.reverse().map((match) => ({ end: from + match.index + match[0].length, group: match[1] }))
}

function bodyAround(code: string, offset: number): Omit<Body, 'isExpression'> | undefined {
  let open = openerBefore(code, offset)
  while (open >= 0 && code[open] !== '{') open = openerBefore(code, open)
  const end = open < 0 ? -1 : closerAfter(code, open + 1)
  return end < 0 ? undefined : { start: open + 1, end }
}

import type { Node } from '@babel/types'
import { parseCode } from '../syntax.ts'
import { isBlock } from './brackets.ts'
import type { Script } from './script.ts'

const REACH = 100_000
/** Wraps a statement so that it parses alone, even if it has `await`, `yield` or `break`, or a transpiler's `case`. */
const OPENING = 'async function*_(){for(;;)switch(0){case 0:'
const CLOSING = '\n}}'

/** The tree of the statement around an offset of a script, perhaps with some of its neighbours. */
export function statementAt(script: Script, offset: number): Node | undefined {
  const code = script.code()
  const start = startOfStatement(code, offset)
  const end = start === undefined ? undefined : endOfStatement(code, start, offset)
  if (end === undefined) return
  const text = script.text.slice(start, end).replace(/^\s*else\b/, (word) => ' '.repeat(word.length))
  return parseCode(OPENING + text + CLOSING, start! - OPENING.length)
}

function startOfStatement(code: string, offset: number): number | undefined {
  let depth = 0
  for (let index = offset - 1; index >= offset - REACH; index--) {
    const char = code[index]
    if (char === undefined) return 0
    if (')]}'.includes(char)) depth++
    else if (depth > 0) depth -= Number('([{'.includes(char))
    else if (char === '{' ? isBlock(code, index) : char === ';' && !isInLoopHead(code, index)) return index + 1
  }
}

/** Whether a semicolon is in the head of a `for (…;…;…)`, into which a minifier may have moved earlier declarations. */
function isInLoopHead(code: string, semicolon: number): boolean {
  let depth = 0
  let semicolons = 0
  for (let index = semicolon + 1; index < semicolon + REACH && index < code.length && semicolons < 2; index++) {
    const char = code[index]!
    if ('([{'.includes(char)) depth++
    else if (depth > 0) depth -= Number(')]}'.includes(char))
    else if (char === ';') semicolons++
    else if (')]}'.includes(char)) return char === ')'
  }
  return false
}

function endOfStatement(code: string, start: number, offset: number): number | undefined {
  let depth = 0
  for (let index = start; index < offset + REACH; index++) {
    const char = code[index]
    if (char === undefined) return index
    if ('([{'.includes(char)) depth++
    else if (depth > 0) depth -= Number(')]}'.includes(char))
    else if (index >= offset && (char === ';' || char === '}')) return index
  }
}

import type { Failure } from '../../stack/engine-message.ts'
import { closerAfter } from './brackets.ts'
import type { Script } from './script.ts'

const NEAR = 100
const FAR = 300
const KEYWORD = /^(?:return|throw|if|for|while|switch|const|let|var|await|yield|delete|typeof|void)\b/
/** An error that the code constructs itself can have any message. */
const MAKES_ERROR = /(?:\bthrow|\bnew|Error)\b[\w$. (]*$/
const CALL = /^(?:(?:throw|new)\b|[\w$.]*\()/

/** No engine points into the middle of a word. */
export function isInsideWord({ text }: Script, offset: number): boolean {
  return offset > 0 && /^[\w$]{2}$/.test(text.slice(offset - 1, offset + 1))
}

/** Whether the code at an offset could have failed as a message says. In doubt, it could. */
export function couldFail(script: Script, offset: number, failure: Failure): boolean {
  const code = script.code()
  const around = (back: number, ahead = back) => code.slice(Math.max(0, offset - back), offset + ahead)
  if (failure.kind === 'thrown')
    return (
      CALL.test(around(0, NEAR)) ||
      !['"', "'", '`'].some((quote) => script.text.includes(`Error(${quote}${failure.words}`))
    )

  const name = escape(failure.name)
  const word = new RegExp(`(?<![\\w$])${name}(?![\\w$])`)
  if (MAKES_ERROR.test(around(30, 0) + /^[\w$]*/.exec(around(0, NEAR))![0])) return true
  if (failure.kind === 'use') return word.test(script.text.slice(Math.max(0, offset - FAR), offset + FAR))

  if (script.text.startsWith(failure.name, offset)) return true
  const chain = chainThrough(code, offset)
  if (word.test(chain) || /[\w$)\].]\[|^\[/.test(chain)) return true
  if (KEYWORD.test(around(0, NEAR)) && word.test(around(0, NEAR))) return true
  const isInPattern =
    /[:{,([]\s*$/.test(around(NEAR, 0)) && new RegExp(`[{,]\\s*(?:${name}\\s*[:,=}]|[["])`).test(around(NEAR))
  if (isInPattern || failure.object === undefined) return isInPattern

  // Firefox points at what ran last: inside the brackets of `(await load()).city`, or far from a computed key.
  const closer = closerAfter(around(0, FAR), 0)
  if (code[offset + closer] === ')' && word.test(chainThrough(code, offset + closer + 1))) return true
  return new RegExp(`${escape(failure.object) || '[)\\]]'}(?:\\?\\.)?\\[`).test(around(FAR))
}

/** The chain in which an offset lies or after which it stands, without what is in its brackets: `e.rows[].find().name`. */
function chainThrough(code: string, offset: number): string {
  let chain = /(?:[\w$.?]+|[)\]])?\s*$/.exec(code.slice(Math.max(0, offset - NEAR), offset))![0]
  if (chain.endsWith(']')) chain = '[]'
  const lead = /^(?:[\s!]|\+\+|--)*/.exec(code.slice(offset, offset + NEAR))![0]
  for (
    let index = offset + lead.length;
    index >= offset && /[\w$.?([\s]/.test(code[index] ?? '') && chain.length < FAR;
    index++
  ) {
    chain += code[index]
    if (!'(['.includes(code[index]!)) continue
    index = closerAfter(code, index + 1)
    chain += code[index] ?? ''
  }
  return chain
}

function escape(name: string): string {
  return name.replaceAll('$', '\\$')
}

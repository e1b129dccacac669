import { MAX_CALLS, type SentCall } from '@vue-witness/protocol'
import { cut } from '../../text/clean.ts'

/** Of a longer line, only the start and the position at its end are read. */
const MAX_LINE_LENGTH = 1000
const POSITION_LENGTH = 30
const MAX_URL_LENGTH = 500
const MAX_DATA_URL_LENGTH = 60
const MAX_NAME_LENGTH = 120

const V8_FRAME = /^\s*at\s/
const POSITION = /:(\d{1,9})(?::(\d{1,9}))?$/
const URL_AFTER_AT = /@(?=[a-z][a-z\d+.-]{0,30}:|[/[])/i
const NO_SCRIPT = /^(?:<anonymous>|native$|\[native code\]|self-hosted$|index \d+$|eval at |unknown location$)| > \w+$/
/** V8 names the call that evaluated the code, innermost last. Firefox gives only its line. */
const EVALUATED_AT = /^eval at (.*?) \((.*?:\d+:\d+)\)|^(\S+) line (\d+) > /
const WASM = /^(.+?):wasm-function\[\d+\](?::0x[\da-f]+|:\d+)?$|^\[wasm code\]$/

/** A call as the engine wrote it. */
export interface Call {
  /** `null` for native code, and for evaluated code of unknown origin. */
  url: string | null
  line: number | null
  column: number | null
  function: string | null
  /** The caller was awaiting, or had scheduled or compiled the running code. Not all engines list such calls. */
  isAsync: boolean
  /** What ran was the code that this call gave to `eval` or `Function`. */
  isEvaluating?: boolean
  isWasm?: boolean
  /** The call as it was sent, if the report had `calls` instead of a stack. */
  sent?: SentCall
}

/** Reads the stacks of Chromium, Node, Firefox and Safari, innermost call first. */
export function parseStack(stack: string, message = ''): Call[] {
  const lines = withoutHeader(stack, message).split('\n').map(shorten)
  const readLine = lines.some(readV8Line) ? readV8Line : readAtSignLine
  const calls: Call[] = []
  for (const line of lines) {
    const call = readLine(line)
    if (!call) continue
    call.isAsync ||= calls.at(-1)?.isAsync ?? false
    if (calls.push(call) === MAX_CALLS) break
  }
  return mergeEvaluating(calls)
}

/** Evaluated code stands as the call that evaluated it, once, whether or not that call is still running. */
function mergeEvaluating(calls: Call[]): Call[] {
  const merged: Call[] = []
  for (const call of calls) {
    const last = merged.findLast(({ url }) => url !== null)
    const isSame = last?.url === call.url && last.line === call.line && (last.column ?? call.column) === call.column
    const isAsync = call.isAsync || Boolean(call.isEvaluating)
    if (isSame && last.isEvaluating) Object.assign(last, call, { isAsync })
    else merged.push({ ...call, isAsync })
  }
  return merged
}

/** V8 starts a stack with the message, whose lines may look like frames. */
function withoutHeader(stack: string, message: string): string {
  const isCut = message.endsWith('…')
  const text = isCut ? message.slice(0, -1) : message.trim()
  const nameLength = /^[^\n:]{0,200}: \s*/.exec(stack)?.[0].length ?? 0
  const start = [nameLength, 0].find((index) => text && stack.startsWith(text, index))
  if (start === undefined) return stack
  const rest = stack.slice(start + text.length)
  return isCut || start > 0 || /^\r?(?:\n|$)/.test(rest) ? rest : stack
}

function shorten(line: string): string {
  const whole = line.trim()
  return whole.length > MAX_LINE_LENGTH ? whole.slice(0, MAX_LINE_LENGTH) + whole.slice(-POSITION_LENGTH) : whole
}

/** `at async Cart.add [as push] (https://shop.test/app.js:1:20)`, or `at` and a place alone. */
function readV8Line(line: string): Call | undefined {
  if (!V8_FRAME.test(line)) return
  // Node opens the error's own properties on the line of its last frame.
  const text = line.slice(2).trimStart().replace(/ \{$/, '')
  const isAsync = text.startsWith('async ') && !text.startsWith('async (')
  const call = isAsync ? text.slice('async '.length) : text
  const open = call.endsWith(')') ? call.indexOf(' (') : -1
  if (open < 0) return toCall('', call, isAsync)
  return toCall(call.slice(0, open).replace(/ \[as [^\]]*\]$/, ''), call.slice(open + 2, -1), isAsync)
}

/** `add@https://shop.test/app.js:1:20`, from Firefox and Safari. Either side may hold an `@` of its own. */
function readAtSignLine(line: string): Call | undefined {
  const at = URL_AFTER_AT.exec(line)?.index ?? line.indexOf('@')
  const isPlaceAlone = at < 0 || /^[a-z-]+:\/\//.test(line)
  if (isPlaceAlone)
    return /^[a-z-]+:\/\/\S+:\d+:\d+$|^\[native code\]$/.test(line) ? toCall('', line, false) : undefined
  const place = line.slice(at + 1)
  const mayHaveSpaces = NO_SCRIPT.test(place.replace(POSITION, '')) || WASM.test(place) || place.startsWith('data:')
  if (/\s/.test(place) && !mayHaveSpaces) return
  // Firefox puts the reason for an asynchronous call before a star.
  const name = line.slice(0, at).replace(/^(?:[\w. ]+\*|async )/, '')
  return toCall(name, place, name.length < at)
}

function toCall(name: string, place: string, isAsync: boolean): Call | undefined {
  const position = POSITION.exec(place)
  const url = position ? place.slice(0, position.index) : place
  const called = { function: cut(name, MAX_NAME_LENGTH) || null, isAsync }
  const wasm = WASM.exec(place)
  if (wasm) {
    const module = wasm[1]?.replace(/ line \d+ > .*/, '')
    return { url: module ? cut(module, MAX_URL_LENGTH) : null, line: null, column: null, ...called, isWasm: true }
  }
  const [, caller = '', v8Place, script, line] =
    EVALUATED_AT.exec(place.slice(Math.max(0, place.lastIndexOf('eval at ')))) ?? []
  const origin =
    (v8Place ?? script) && toCall(caller.replace('<anonymous>', ''), v8Place ?? `${script}:${line}`, isAsync)
  if (origin && origin.url !== null) return { ...origin, isEvaluating: true }
  if (NO_SCRIPT.test(url)) return { url: null, line: null, column: null, ...called }
  if (!position || !url) return
  return {
    url: cut(url, url.startsWith('data:') ? MAX_DATA_URL_LENGTH : MAX_URL_LENGTH),
    line: Number(position[1]),
    column: position[2] === undefined ? null : Number(position[2]),
    ...called,
  }
}

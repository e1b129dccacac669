import { MAX_CALLS, type Cause, type SentCall } from '@vue-witness/protocol'
import { fieldsOf, isFields, listOf, textOf, wholeNumberOf, type Fields } from '../loose.ts'
import { frameReader } from './languages.ts'
import { isJavaScript } from './origin.ts'

/** A deep recursion can have a thousand identical frames. */
const MAX_FRAMES_READ = 300
const LINES_AROUND = 3
/** Chromium's `async save`, and Firefox's `promise callback*save`. */
const ASYNC_MARK = /^(?:async |[\w. ]+\*)/

export type Stack = Pick<Cause, 'stack' | 'calls'>

/** Sentry's frames come outermost first. A browser's become the text that they were read from. */
export function toStack(stacktrace: unknown, event: Fields): Stack {
  const frames = listOf(fieldsOf(stacktrace).frames).slice(-MAX_FRAMES_READ).filter(isFields).reverse()
  if (frames.length === 0) return {}
  if (event.platform === 'javascript') return { stack: frames.slice(0, MAX_CALLS).map(toStackLine).join('\n') }
  return { calls: isJavaScript(event) ? frames.map(toScriptCall) : toSourceCalls(frames, event) }
}

/** By each script's URL, as its frames have it. */
export function toDebugIds(meta: unknown): Record<string, string> | undefined {
  const { images } = fieldsOf(meta)
  if (!Array.isArray(images)) return undefined
  const pairs = images.slice(0, MAX_FRAMES_READ).flatMap((image) => {
    const { code_file: script, debug_id: id } = fieldsOf(image)
    return typeof script === 'string' && typeof id === 'string' ? [[script, id]] : []
  })
  return Object.fromEntries(pairs)
}

function toStackLine(frame: Fields): string {
  const file = scriptOf(frame) ?? '<anonymous>'
  const [line, column] = [wholeNumberOf(frame.lineno), wholeNumberOf(frame.colno)]
  const place = line === undefined ? file : column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`
  const marked = functionOf(frame) ?? ''
  const name = marked.replace(ASYNC_MARK, '')
  return `    at ${name === marked ? '' : 'async '}${name ? `${name} (${place})` : place}`
}

/** Leaves `inApp` unset, so that the receiver decides it as it does for our own client. */
function toScriptCall(frame: Fields): SentCall {
  return {
    file: scriptOf(frame),
    line: wholeNumberOf(frame.lineno),
    column: wholeNumberOf(frame.colno),
    function: functionOf(frame),
    code: frame.in_app === false ? undefined : codeOf(frame),
  }
}

/** For a language that runs its source as written. */
function toSourceCalls(frames: Fields[], event: Fields): SentCall[] {
  const read = frameReader(frames, event)
  const calls = frames.map((frame): SentCall => {
    const { file, inApp } = read(frame)
    const code = inApp ? codeOf(frame) : undefined
    return { file, line: wholeNumberOf(frame.lineno), function: functionOf(frame), inApp, code }
  })
  // Below a database driver or a template engine, the app's own calls would be past the limit.
  const firstOwn = calls.findIndex(({ inApp }) => inApp)
  if (firstOwn > MAX_CALLS / 2) calls.splice(MAX_CALLS / 2, firstOwn - MAX_CALLS / 2)
  return calls
}

function codeOf({ lineno, pre_context, context_line, post_context }: Fields): SentCall['code'] {
  const line = wholeNumberOf(lineno)
  if (!line || typeof context_line !== 'string') return undefined
  const before = line > 1 ? listOf(pre_context).slice(-Math.min(LINES_AROUND, line - 1)) : []
  const lines = [...before, context_line, ...listOf(post_context).slice(0, LINES_AROUND)]
  return { firstLine: line - before.length, lines: lines.map((text) => textOf(text) ?? '') }
}

function scriptOf({ abs_path, filename }: Fields): string | undefined {
  return textOf(abs_path) ?? textOf(filename)
}

function functionOf(frame: Fields): string | undefined {
  return frame.function === '?' ? undefined : textOf(frame.function)
}

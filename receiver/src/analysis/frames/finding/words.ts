import { maskSecrets, type Finding, type Frame, type Mark } from '@vue-witness/protocol'
import { oneLine, storable } from '../../../text/clean.ts'
import type { ParsedTypeError } from '../../stack/type-error.ts'
import { maskLiterals } from '../script/mask.ts'
import type { Source } from '../source/source.ts'
import type { Operation, Span } from './operations.ts'

const MAX_EXPRESSION_LENGTH = 80
const VERDICTS = {
  call: 'not a function',
  construct: 'not a constructor',
  iterate: 'not iterable',
  assign: 'a constant',
}

export function wordFinding(source: Source, operation: Operation, { value }: ParsedTypeError): Finding | undefined {
  const whole = expressionOf(source, operation)
  if (!whole) return
  // Only a literal can hold a secret. To the mask, `token => token.id` would look like one.
  const masked = /["'`]/.test(whole) ? whole.split('=>').map(maskSecrets).join('=>') : whole
  const expression = storable(shorten(masked.replace(/\p{Bidi_Control}/gu, '')))
  return { text: `${expression} is ${operation.kind === 'property' ? value : VERDICTS[operation.kind]}`, expression }
}

/** An operand's source text, on one line. */
export function expressionOf({ content }: Source, { operand: { code, path } }: Operation): string | undefined {
  if (!path || (!code && path.length === 0)) return
  const text = code ? afterComments(content!.slice(code.start, code.end)) : ''
  const keys = path.map((key) => (/^\d/.test(key) ? `[${key}]` : `.${key}`)).join('')
  const joined = text.split(/[\r\n]+/).map((line) => line.trim())
  return oneLine(joined.join('\n').replace(/(?<=[([])\n|\n(?=[.)\]]|\?\.)/g, '') + (code ? keys : keys.slice(1)))
}

/** On one line, a comment would swallow the code after it. */
function afterComments(text: string): string {
  const code = maskLiterals(text)
  let end = text.length
  while (end > 0 && (code[end - 1] !== ' ' || /\s/.test(text[end - 1]!))) end--
  return end > 0 ? `…${text.slice(end).trimStart()}` : text
}

/** Keeps the end of a long expression, which says most, and cuts at a top-level dot if there is one. */
function shorten(expression: string): string {
  if (expression.length <= MAX_EXPRESSION_LENGTH) return expression
  const from = expression.length - MAX_EXPRESSION_LENGTH + 1
  const code = maskLiterals(expression)
  let start = from
  for (let index = code.length - 1, depth = 0; index >= from; index--) {
    depth += Number(')]}'.includes(code[index]!)) - Number('([{'.includes(code[index]!))
    if (depth === 0 && code[index] === '.') start = index
  }
  return `…${expression.slice(start)}`
}

/** The parts of an excerpt's lines that a span of its source takes up. */
export function marksIn(code: NonNullable<Frame['code']>, source: Source, { start, end }: Span): Mark[] {
  return code.lines.flatMap((text, index) => {
    const line = code.firstLine + index
    // An excerpt has no byte-order mark.
    const skipped = Number(line === 1 && source.content!.startsWith('\uFEFF'))
    const lineStart = source.lines().offsetOf({ line: line - 1, column: skipped })
    const from = Math.max(start - lineStart, text.search(/\S|$/))
    const to = Math.min(end - lineStart, text.trimEnd().length)
    return from < to ? [{ line, from, to }] : []
  })
}

import { MAX_CALLS, type SentCall } from '@vue-witness/protocol'
import { readDebugId } from '../../analysis/frames/artifacts/debug-id.ts'
import type { EveryField } from '../../platform/shapes.ts'
import type { Cleaner } from './cleaner.ts'
import type { SentReport } from './schema.ts'

const MAX_FILE_LENGTH = 500
const MAX_NAME_LENGTH = 120
const LINES_AROUND = 3
const MAX_LINE_LENGTH = 300
/** Only the innermost calls keep their source lines, so that the list stays about as large as a stack's text may be. */
const MAX_CALLS_WITH_CODE = { calls: 15, causes: 4 }
const MAX_DEBUG_IDS = 100

type Sent = NonNullable<SentReport['calls']>[number]

export function readCalls(
  field: 'calls' | 'causes',
  given: SentReport['calls'],
  clean: Cleaner,
): SentCall[] | undefined {
  if (!given?.length) return undefined
  let callsWithCodeLeft = MAX_CALLS_WITH_CODE[field]

  function readCode({ line, code }: Sent): SentCall['code'] {
    const own = line && code ? line - code.firstLine : -1
    if (code?.lines[own] === undefined || callsWithCodeLeft-- <= 0) return undefined
    const start = Math.max(0, own - LINES_AROUND)
    const lines = code.lines.slice(start, own + LINES_AROUND + 1)
    return { firstLine: code.firstLine + start, lines: lines.map((text) => clean.text(field, text, MAX_LINE_LENGTH)) }
  }

  return clean.list(field, given, MAX_CALLS).map((call): EveryField<SentCall> => ({
    file: clean.optional(field, call.file, MAX_FILE_LENGTH),
    line: call.line ?? undefined,
    column: call.column ?? undefined,
    function: clean.optional(field, call.function, MAX_NAME_LENGTH),
    inApp: call.inApp ?? undefined,
    code: readCode(call),
  }))
}

/** Each URL is masked as it is in the stack, so that the two still match. */
export function readDebugIds(given: unknown, clean: Cleaner): Record<string, string> | undefined {
  if (typeof given !== 'object' || given === null) return undefined
  const pairs = clean.list('debugIds', Object.keys(given), MAX_DEBUG_IDS).flatMap((url) => {
    const named: unknown = given[url as keyof object]
    const id = typeof named === 'string' && readDebugId(named)
    return id ? [[clean.text('debugIds', url, MAX_FILE_LENGTH), id]] : []
  })
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined
}

import type { SentCall } from '@vue-witness/protocol'
import type { Call } from '../stack/parse.ts'
import { anchorAmong } from './source/anchor.ts'
import { TRAITS, type ResolvedFrame } from './traits.ts'

export function fromSentCall(sent: SentCall): Call {
  const { file = null, line = null, column = null, function: name = null } = sent
  return { url: file, line, column, function: name, isAsync: false, sent }
}

/**
 * The frame for a call that has a file but no column, and so needs no map. If it has no source text either, it is
 * grouped by its function alone, since line numbers change.
 */
export function frameNeedingNoMap({ sent }: Call): ResolvedFrame | undefined {
  if (!sent?.file || sent.column !== undefined) return undefined
  const { file, line, function: name = null, inApp = true, code = null } = sent
  const anchor = anchorAmong(code?.lines[line! - code.firstLine] ?? '', [])
  return {
    file,
    line: line || null,
    column: null,
    function: name,
    inApp,
    code,
    unmapped: null,
    [TRAITS]: { anchor, isTailCall: false, isAsync: false, isAsWritten: true },
  }
}

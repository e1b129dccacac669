import type { Bundle } from './bundle.ts'
import type { Point } from './lines.ts'
import { indexBefore, mappingAt, type Mapping } from './map/mappings.ts'
import { openerBefore } from './script/brackets.ts'
import { functionAt } from './source/outline.ts'
import type { Source } from './source/source.ts'

/** Enough to get from a function's brace to before its parameters. */
const MAPPINGS_AROUND = 12

/**
 * A minifier moves a function that is used once to its call: `function(e){…}(x)`. The bracket of that call maps to
 * the end of the function, so the call is looked for by the function's name. `undefined` for any other position.
 */
export function findInlinedCall(bundle: Bundle, offset: number): { source: Source; point: Point | null } | undefined {
  const { script, mappings, sources } = bundle
  const code = script.code()
  const ending = code[offset] === '(' ? /\}\)?$/.exec(code.slice(offset - 2, offset)) : null
  const isWrapped = code.startsWith(')(', offset - 1)
  if (!ending && !isWrapped) return
  const close = offset - (ending?.[0].length ?? 1)
  const open = openerBefore(code, close)
  if (open < 0 || (!ending && !/^\((?:async ?)?(?:\([^()]*\)|[\w$]+)=>/.test(code.slice(open, open + 200)))) return

  const indexAt = (at: number) => indexBefore(mappings, script.lines.pointAt(at))
  const sourceOf = (mapping: Mapping | undefined) => sources[mapping?.source ?? -1]
  const inside = mappingAt(mappings, indexAt(open) + 1)
  const calleeSource = sourceOf(inside)
  const callee = calleeSource && functionAt(calleeSource.functions(), calleeSource.lines().offsetOf(inside!))
  if (!callee?.name || !/^[\w$]+$/.test(callee.name) || callee.name === 'anonymous' || callee.name === 'setup') return

  const after = indexAt(offset) + 1
  const around = Array.from({ length: MAPPINGS_AROUND }, (_, step) => [after + step, indexAt(open) - step]).flat()
  const near = new Set(around.flatMap((index) => sourceOf(mappingAt(mappings, index)) ?? []))
  const call = new RegExp(`(?<![\\w$]|function\\s)${callee.name.replaceAll('$', '\\$&')}(?:<[^<>()]*>)?\\(`, 'g')
  for (const source of near) {
    const calls = [...(source.content ?? '').matchAll(call)].filter(({ index }) => !isInComment(source, index))
    if (calls.length === 1) return { source, point: source.lines().pointAt(calls[0]!.index) }
  }
  // The function was imported under another name, or the name is ambiguous. Fall back to the first argument's mapping.
  const next = mappingAt(mappings, after)
  return {
    source: sourceOf(next) ?? calleeSource!,
    point: next && sourceOf(next) && code[offset + 1] !== ')' ? next : null,
  }
}

function isInComment(source: Source, offset: number): boolean {
  const { line, column } = source.lines().pointAt(offset)
  return /^\s*\/?\*|(?:^|\s)\/\//.test(source.lines().text(line).slice(0, column))
}

import { spansOf, type Bundle } from './bundle.ts'
import { maskLiterals } from './script/mask.ts'
import { functionAt } from './source/outline.ts'
import type { Source } from './source/source.ts'

const MAX_LINE_LENGTH = 300
/** What stands before a branch on its line. */
const BRANCH_PREFIX = /^.*(?:\breturn|\bthrow|\belse|&&|\|\||\s[?:]|\bif ?\(.*\))\s/
/** Shorter words are a minifier's, and may differ between two copies of the code. */
const UNMINIFIED_WORD = /^[\w$]{3,}/
const ONLY_CALL = /^[\w$.]+\((?=[^(]*$)/

/**
 * A minifier merges two branches that do the same, or call the same function, and maps the result to the first. So a
 * line is uncertain if its function has such a twin branch, and the built script has no separate copy of the twin.
 */
export function isMergedBranch(bundle: Bundle, offset: number, source: Source, line: number): boolean {
  const code = bundle.script.code()
  const built = code.slice(offset, offset + MAX_LINE_LENGTH)
  const branch = branchOn(source, line)
  const word = UNMINIFIED_WORD.exec(built)?.[0] ?? ''
  if (!/[\w$][.(]/.test(branch) || !branch.includes(word)) return false

  const builtCall = /^[\w$]+\(/.exec(built)?.[0]
  const call = builtCall && ONLY_CALL.exec(branch)?.[0]
  const twins = findTwins(source, line, (other) => (call ? other.startsWith(call) : other === branch))
  if (twins.length === 0) return false

  // A call's bracket may have a mapping of its own, which then starts where the name's ends.
  const [sought, beyond] = call ? [builtCall, 1] : [word, 0]
  const copies = spansOf(bundle, source).filter(({ start, end }) => code.slice(start, end + beyond).includes(sought))
  const builtLines = new Set(copies.map(({ mapping }) => mapping.line))
  return builtLines.has(line) && twins.some((twin) => !builtLines.has(twin))
}

function branchOn({ lines }: Source, line: number): string {
  return lines().text(line).slice(0, MAX_LINE_LENGTH).replace(BRANCH_PREFIX, '').replace(/;\s*$/, '').trim()
}

/** The other lines of a line's function whose branches pass a test, but for those in comments. */
function findTwins(source: Source, line: number, isTwin: (branch: string) => boolean): number[] {
  const lines = source.lines()
  const functionOn = (at: number) =>
    functionAt(source.functions(), lines.offsetOf({ line: at, column: lines.text(at).search(/\S|$/) }))
  const enclosing = functionOn(line)
  if (!enclosing) return []
  const [first, last] = [lines.pointAt(enclosing.start).line, lines.pointAt(enclosing.end).line]
  const masked = maskLiterals(source.content!.slice(enclosing.start, enclosing.end))
  const startOf = (at: number): number => Math.max(0, lines.offsetOf({ line: at, column: 0 }) - enclosing.start)
  const hasCode = (at: number): boolean => masked.slice(startOf(at), startOf(at + 1)).trim() !== ''
  return Array.from({ length: last - first + 1 }, (_, index) => first + index).filter(
    (other) => other !== line && hasCode(other) && isTwin(branchOn(source, other)) && functionOn(other) === enclosing,
  )
}

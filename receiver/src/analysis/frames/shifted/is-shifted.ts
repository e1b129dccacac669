import { createMappingCheck } from '@vue-witness/protocol'
import { spansOf, type Bundle } from '../bundle.ts'
import type { Point } from '../lines.ts'
import type { Source } from '../source/source.ts'
import { findRenderFunction } from '../template/find-render-function.ts'
import { findByText } from './find-by-text.ts'
import { tokensIn } from './tokens.ts'

/** A mapping is judged together with those of so many words on either side. */
const WORDS_AROUND = 8
const MAX_WRONG_MAPPINGS = 2
const MIN_FALSE_SHARE = 0.2
const MAX_NAME_LENGTH = 100
/** A transpiler adds these where a call or a text was written. */
const ADDED_METHOD = /^(?:apply|bind|call|concat)$/

/** For each file, the ranges of the script that lie near a wrongly mapped word. */
const shiftedRanges = new WeakMap<Source, { from: number; to: number }[]>()

/** Whether a file is the app's, and the map holds it as it was written. */
export function hasOwnText({ inApp, isCompiled, content }: Source): boolean {
  return inApp && !isCompiled && content !== null
}

/** Whether a file's own text shows its mappings to be false, near an offset of the script. */
export function isShiftedAt(bundle: Bundle, source: Source, offset: number): boolean {
  if (!shiftedRanges.has(source)) shiftedRanges.set(source, hasOwnText(source) ? findShiftedRanges(bundle, source) : [])
  return shiftedRanges.get(source)!.some(({ from, to }) => from <= offset && offset <= to)
}

function findShiftedRanges(bundle: Bundle, source: Source): { from: number; to: number }[] {
  const { script } = bundle
  const check = createMappingCheck(source.content!)
  const words = spansOf(bundle, source).flatMap(({ mapping, start, end, isLast }) => {
    // A shift also makes a bundler drop mappings, and the one before then covers their properties.
    const covered = isLast ? [] : tokensIn(script, start + 1, end).filter(({ text }) => text.startsWith('.'))
    return [start, ...covered.map(({ offset }) => offset)].flatMap((offset) => {
      const isTrue = check(script.text, offset, mapping.line)
      return isTrue || (isTrue === false && !findRenderFunction(script, offset)) ? { offset, isTrue } : []
    })
  })
  return words.flatMap(({ isTrue }, index) => {
    const around = words.slice(Math.max(0, index - WORDS_AROUND), index + WORDS_AROUND + 1).map((word) => word.isTrue)
    if (isTrue || !showsShift(around)) return []
    return { from: words[index - WORDS_AROUND]?.offset ?? 0, to: words[index + WORDS_AROUND]?.offset ?? Infinity }
  })
}

/** Even a good map has a wrong mapping or two, as where webpack maps `store\n.dispatch` to the line of `store`. */
function showsShift(verdicts: boolean[]): boolean {
  const wrong = verdicts.filter((isTrue) => !isTrue).length
  return wrong > MAX_WRONG_MAPPINGS || wrong >= MIN_FALSE_SHARE * verdicts.length
}

/**
 * A file may be shifted with no word nearby to show it. So this tests the code at the offset itself against the point that
 * it is mapped to. `gap` is the code between that mapping and the offset.
 */
export function isContradicted(bundle: Bundle, source: Source, offset: number, point: Point, gap: string): boolean {
  const text = source.lines().text(point.line)
  const code = bundle.script.code().slice(offset - 1, offset + MAX_NAME_LENGTH)
  const property = /^\.([\w$]{3,})/.exec(code)?.[1]
  if (property && !ADDED_METHOD.test(property) && !text.includes(property))
    return source.content!.includes(`.${property}`)

  // A transpiler's own calls have no partner in the text, and keep their mappings.
  const isCall = /^.(?:new )?[\w$]*\(/.test(code)
  const isInDoubt = /[,;:{]/.test(gap) || (isCall && !text.includes('(', point.column))
  const found = isInDoubt ? findByText(bundle, source, offset) : undefined
  return found !== undefined && found.line !== point.line
}

// Some tools move a file's code and pass on a map that does not follow it. Such a map still tells which file the code is
// from, and in which order. So the file's tokens in the built script are aligned with those of its text, as a diff would.
import type { Bundle } from '../bundle.ts'
import type { Point } from '../lines.ts'
import type { Source } from '../source/source.ts'
import { partnersOf } from './align.ts'
import { tokensOf, type BuiltToken } from './file-tokens.ts'
import type { Token } from './tokens.ts'

/** Aligning takes time in proportion to the product of the two lists' lengths. This allows some 3,000 lines. */
const MAX_COMPARISONS = 25_000_000
const REACH = 300
/** Engines point at a token, at the start of its expression, or at the end of it or of its key's variable. */
const LEADS_TO_TOKEN = /^[\w$\s!?.]*$/
const ENDS_TOKEN = /^[\w$]+(?:\s*:\s*|\s*)$/

/** Where the code at an offset of the script stands in a source, if its text allows only one line. */
export function findByText(
  bundle: Bundle,
  source: Source,
  offset: number,
): (Point & { alternatives: number }) | undefined {
  const { built, written } = tokensOf(bundle, source)
  if (built.length * written.length > MAX_COMPARISONS) return
  // Sorting by mapped line restores the source order of code that a minifier has moved.
  const inOrder = built.toSorted((one, other) => one.line - other.line)
  const textsOf = (tokens: Token[]): string[] => tokens.map(({ text }) => text)

  const partners = tokensAt(bundle.script.code(), built, offset).map((token) => {
    const indexes = token ? partnersOf(textsOf(inOrder), textsOf(written), inOrder.indexOf(token)) : []
    const offsets = indexes.map((index) => written[index]!.offset)
    return offsets.some((at) => mayBeSwapped(source, at, token!, built)) ? [] : offsets
  })
  const [point, ...others] = partners.flat().map(source.lines().pointAt)
  const isCertain = partners.every(({ length }) => length > 0) && others.every(({ line }) => line === point!.line)
  return isCertain ? { ...point!, alternatives: others.length } : undefined
}

/** The token that an engine means by an offset, or else those on either side of it. */
function tokensAt(code: string, tokens: BuiltToken[], offset: number): (BuiltToken | undefined)[] {
  const next = tokens.find((token) => token.offset >= offset)
  const previous = tokens.findLast((token) => token.offset < offset)
  if (next?.offset === offset) return [next]
  if (previous && ENDS_TOKEN.test(code.slice(previous.offset, offset))) return [previous]
  return next && LEADS_TO_TOKEN.test(code.slice(offset, next.offset)) ? [next] : [previous, next]
}

/** A minifier turns round the branches of a negative test. Where both are mapped to one line, nothing tells their true order. */
function mayBeSwapped({ content }: Source, at: number, token: BuiltToken, tokens: BuiltToken[]): boolean {
  return (
    /![^;{]*\?\s/.test(content!.slice(Math.max(0, at - REACH), at)) &&
    tokens.some((other) => other !== token && other.text === token.text && other.line === token.line)
  )
}

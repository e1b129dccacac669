import { LRUCache } from 'lru-cache'
import { spansOf, type Bundle } from '../bundle.ts'
import { maskLiterals } from '../script/mask.ts'
import type { Source } from '../source/source.ts'
import { findRenderFunction } from '../template/find-render-function.ts'
import { tokensIn, type Token } from './tokens.ts'

const MAX_CACHED_TOKENS = 20_000
/** The memory that a cached file retains, counted in tokens. */
const FILE_OVERHEAD = 1000

export interface BuiltToken extends Token {
  /** The source line of the last mapping before the token. */
  line: number
}

/** A file's tokens in the built script and in its own text, as far as both sides have them. */
interface FileTokens {
  built: BuiltToken[]
  written: Token[]
}

const cache = new LRUCache<Source, FileTokens>({
  maxSize: MAX_CACHED_TOKENS,
  sizeCalculation: ({ built, written }) => Math.min(FILE_OVERHEAD + built.length + written.length, MAX_CACHED_TOKENS),
})

/** Leaves out a component's template, which `placeByPairing` handles. */
export function tokensOf(bundle: Bundle, source: Source): FileTokens {
  if (!cache.has(source)) {
    const written = writtenTokens(source)
    const built = builtTokens(bundle, source, new Set(written.map(({ text }) => text)))
    const inScript = new Set(built.map(({ text }) => text))
    cache.set(source, { built, written: written.filter(({ text }) => inScript.has(text)) })
  }
  return cache.get(source)!
}

function writtenTokens({ content, component }: Source): Token[] {
  return (component()?.scripts ?? [{ start: 0, end: content!.length }]).flatMap(({ start, end }) => {
    const text = content!.slice(start, end)
    const tokens = tokensIn({ text, code: () => maskLiterals(text) }, 0, text.length)
    return tokens.map((token) => ({ ...token, offset: start + token.offset }))
  })
}

function builtTokens(bundle: Bundle, source: Source, wanted: Set<string>): BuiltToken[] {
  const tokens: BuiltToken[] = []
  let endOfTemplate = 0
  // The last span may run on through a library that has no map.
  for (const { mapping, start, end } of spansOf(bundle, source))
    for (const token of tokensIn(bundle.script, start, Math.min(end, start + source.content!.length))) {
      if (!wanted.has(token.text) || token.offset < endOfTemplate) continue
      const render = source.component() && findRenderFunction(bundle.script, token.offset)
      if (render) endOfTemplate = render.end
      else tokens.push({ ...token, line: mapping.line })
    }
  return tokens
}

import {
  encodedMap,
  presortedDecodedMap,
  type EncodedSourceMap,
  type SourceMapSegment,
} from '@jridgewell/trace-mapping'

interface Token {
  text: string
  line: number
  column: number
}

/** A map for code that was pieced together from parts of the original. */
export function mapCopiedCode(original: string, copy: string): EncodedSourceMap {
  const tokens = tokensOf(copy)
  const origins = findOrigins(tokens, tokensOf(original))
  const mappings = copy.split('\n').map((): SourceMapSegment[] => [])
  tokens.forEach(({ line, column }, index) => {
    const origin = origins[index]
    mappings[line]!.push(origin ? [column, 0, origin.line, origin.column] : [column])
  })
  return encodedMap(presortedDecodedMap({ version: 3, sources: [''], names: [], mappings }))
}

/** A token comes from where the longest run around it stands in the original. If two are as long, that is unknown. */
function findOrigins(copy: Token[], original: Token[]): (Token | undefined)[] {
  const origins: (Token | undefined)[] = []
  const longest = copy.map(() => 0)
  const isSame = (at: number, from: number): boolean => !!copy[at] && copy[at].text === original[from]?.text

  for (let at = 0; at < copy.length; at++) {
    for (let from = 0; from < original.length; from++) {
      if (!isSame(at, from) || isSame(at - 1, from - 1)) continue
      let length = 1
      while (isSame(at + length, from + length)) length++
      for (let step = 0; step < length; step++) {
        if (length < longest[at + step]!) continue
        origins[at + step] = length > longest[at + step]! ? original[from + step] : undefined
        longest[at + step] = length
      }
    }
  }
  return origins
}

function tokensOf(code: string): Token[] {
  return code
    .split('\n')
    .flatMap((text, line) =>
      [...text.matchAll(/[\w$]+|\S/g)].map((match) => ({ text: match[0], line, column: match.index })),
    )
}

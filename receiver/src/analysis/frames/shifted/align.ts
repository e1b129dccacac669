/**
 * The indexes in `written` that `built[index]` pairs with in the longest common subsequences of the two lists. There are
 * none if one such subsequence does without it, since a compiler may then have added it.
 */
export function partnersOf(built: string[], written: string[], index: number): number[] {
  const before = commonLengths(built.slice(0, index), written)
  const after = commonLengths(built.slice(index + 1).reverse(), written.toReversed()).reverse()
  const without = before.reduce((longest, length, at) => Math.max(longest, length + after[at]!), 0)
  return written.flatMap((text, at) => (text === built[index] && before[at]! + after[at + 1]! === without ? at : []))
}

/** For each prefix of `other`, from the empty one on, the length of its longest common subsequence with `one`. */
function commonLengths(one: string[], other: string[]): Uint32Array {
  const lengths = new Uint32Array(other.length + 1)
  for (const text of one)
    for (let at = 0, diagonal = 0; at < other.length; at++) {
      const above = lengths[at + 1]!
      lengths[at + 1] = text === other[at] ? diagonal + 1 : Math.max(above, lengths[at]!)
      diagonal = above
    }
  return lengths
}

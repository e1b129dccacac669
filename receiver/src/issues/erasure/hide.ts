import { escapeForRegex } from '../../text/search.ts'

export type Hide = (text: string) => string

const ERASED = '[erased]'
const SHORTEST_HIDDEN = 4
/** A character that continues a word. Writing systems with no spaces between words are left out. */
const WORD_CHARACTER = '[\\p{sc=Latin}\\p{sc=Cyrillic}\\p{sc=Greek}\\p{N}]'
const SLUG_SEPARATORS = ['-', '_', '.', '+', '']

/** Replaces each of the texts, in any of its spellings, where it stands as a whole word. */
export function hiding(texts: Iterable<string>): Hide {
  const choices = spellingsOf(texts)
    .sort((one, other) => other.length - one.length)
    .map(asWholeWord)
  const pattern = new RegExp(choices.join('|') || '(?!)', 'giu')
  return (text) => text.replace(pattern, ERASED)
}

/** As they stand, and as a URL has them: `Zoë Ash` is also `Zo%C3%AB%20Ash` and `zoe-ash`. Short ones are left out. */
export function spellingsOf(texts: Iterable<string>): string[] {
  const long = [...texts].filter((text) => text.length >= SHORTEST_HIDDEN || /\P{ASCII}./u.test(text))
  return [...new Set(long.flatMap((text) => [text, encodeURIComponent(text), ...slugsOf(text)]))]
}

function slugsOf(text: string): string[] {
  if (!/^[\p{L}\p{M}'’. -]+$/u.test(text)) return []
  const words =
    text
      .normalize('NFD')
      .replace(/[\p{M}'’]/gu, '')
      .normalize()
      .match(/\p{L}+/gu) ?? []
  return words.length > 0 ? SLUG_SEPARATORS.map((separator) => words.join(separator)) : []
}

/** `ada@shop.example` is not in `jo.ada@shop.example`, and the path `/ada` is not in `/ada.js`. */
function asWholeWord(spelling: string): string {
  const text = escapeForRegex(spelling)
  if (spelling.startsWith('/')) return `${text}(?![\\w./-])`
  if (/@|%40/.test(spelling)) return `(?:(?<=%[\\da-f]{2})|(?<![a-z\\d][._+-]?))${text}(?!\\.?[a-z\\d])`
  return `(?:(?<=%[\\da-f]{2})|(?<!${WORD_CHARACTER}))${text}(?!${WORD_CHARACTER})`
}

/** V8 finds a text of up to this length in linear time. For a longer one it can take the product of both lengths. */
export const MAX_NEEDLE_LENGTH = 200

/** Below this length V8 tries each place in turn, which in a run of one letter is twenty times as slow. */
export const MIN_NEEDLE_LENGTH = 7

export function escapeForRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

/** Finds any of the texts, in one pass. */
export function patternOfAny(texts: string[]): RegExp {
  return RegExp(texts.map(escapeForRegex).join('|') || '(?!)', 'g')
}

/** Replaces the first `part`, however long, in linear time. It misses if the beginning of `part` occurs earlier alone. */
export function replaceLong(text: string, part: string, replacement: string): string {
  const at = text.indexOf(part.slice(0, MAX_NEEDLE_LENGTH))
  return at >= 0 && text.startsWith(part, at) ? text.slice(0, at) + replacement + text.slice(at + part.length) : text
}

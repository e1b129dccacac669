// SDKs in many languages and versions fill in the same fields differently, and never resend a refused event. So a field
// of an unexpected type counts as absent, and the rest of the event is kept.

export type Fields = Record<string, unknown>

const NO_FIELDS: Fields = Object.freeze({})

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : NO_FIELDS
}

/** A list, whether it stands bare or as `{ values }`. */
export function listOf(value: unknown): unknown[] {
  const list = isFields(value) ? value.values : value
  return Array.isArray(list) ? list : []
}

/** Names with values, whether as an object or as a list of pairs. */
export function pairsOf(value: unknown): Fields {
  if (!Array.isArray(value)) return fieldsOf(value)
  return Object.fromEntries(value.filter((pair) => Array.isArray(pair) && typeof pair[0] === 'string'))
}

/** An empty text counts as absent too. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'number' ? String(value) : (typeof value === 'string' && value) || undefined
}

export function wholeNumberOf(value: unknown): number | undefined {
  return Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : undefined
}

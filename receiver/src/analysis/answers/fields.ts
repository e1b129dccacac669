import { isFields, type Fields } from '@vue-witness/protocol'

/** A value within an answer's JSON. */
export interface Field {
  /** The keys that lead to it. An index is a number. */
  keys: (string | number)[]
  value: unknown
  parent?: Field
}

/** Deeper values are not searched. */
const MAX_DEPTH = 12

/** Gives `undefined` for a body that is not JSON. */
export function jsonIn(body: string): unknown {
  try {
    return JSON.parse(body)
  } catch {
    return undefined
  }
}

/** The objects and lists of an answer, each before those inside it. */
export function* holdersIn(field: Field): Generator<Field & { value: Fields }> {
  const { keys, value } = field
  if (!isFields(value) || keys.length > MAX_DEPTH) return
  yield field as Field & { value: Fields }
  for (const key of Object.keys(value))
    if (isFields(value[key])) yield* holdersIn(childOf(field, Array.isArray(value) ? +key : key))
}

/** A field that is absent has no value. */
export function childOf(parent: Field, key: string | number): Field {
  const fields = parent.value as Fields
  return { keys: [...parent.keys, key], value: Object.hasOwn(fields, key) ? fields[key] : undefined, parent }
}

/** The keys that code would spell out. */
export function namesOf({ keys }: Field): string[] {
  return keys.filter((key) => typeof key === 'string')
}

/** `rows[3].owner` */
export function pathOf({ keys }: Field): string {
  return keys.map((key, index) => (typeof key === 'number' ? `[${key}]` : index > 0 ? `.${key}` : key)).join('')
}

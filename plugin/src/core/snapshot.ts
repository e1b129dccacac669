import { CUT, isSecretKey, isUnsafeField, MASK } from '@vue-witness/protocol'
import { attempt } from './guard.ts'
import { cleanText, maskHidden } from './text.ts'

export type Fields = Record<string, unknown>

const MAX_DEPTH = 5
const MAX_ITEMS = 20
const MAX_SEARCHED_ITEMS = 500
/** Roughly the most characters that one snapshot holds. */
const BUDGET = 12_000
/** Once only this much is left, values are cut, so that the keys that remain can still be listed. */
const RESERVE = 3000
/** What a value costs beyond its text, so that many small ones also use up the budget. */
const VALUE_COST = 20

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null
}

export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

/** Unlike `instanceof`, this also knows the errors of an iframe. */
export function isError(value: unknown): value is Error & Fields {
  return value instanceof Error || typeName(value) === 'Error'
}

/** The name of an object that is too large or too private to be copied. Only `in` never makes Vue warn. */
function placeholder(value: object): string | undefined {
  if ('$options' in value || 'asyncDep' in value) return 'Component'
  if ('__v_isVNode' in value || 'componentOptions' in value) return 'VNode'
  // The options of fetch or axios, which hold the request's body.
  if ('headers' in value && 'method' in value) return 'Request'
  const type = typeName(value)
  return type === 'Object' || type === 'Array' || isError(value) ? undefined : type
}

/** The items of a list that are the first to lack a field which all before them have. */
function oddIndexes(list: Fields[]): number[] {
  let shared = isObject(list[0]) ? Object.keys(list[0]) : []
  return list.slice(0, MAX_SEARCHED_ITEMS).flatMap((item, index) => {
    const before = shared.length
    shared = shared.filter((key) => item?.[key] != null)
    return shared.length < before ? index : []
  })
}

type IsSecret = (key: string, value: unknown, depth: number) => unknown

/** Stands for a value whose getter throws. */
export const UNREADABLE = '[Unreadable]'

/**
 * A masked copy that JSON can carry, bounded in depth, size and time whatever the value is. All that is left out is marked,
 * so a key that the copy lacks was missing. `wordsIn` is that of `cleanText`.
 */
export function snapshot<Value>(root: Value, isSecret?: IsSecret, wordsIn?: RegExp): Value {
  let budget = BUDGET

  function copy(value: unknown, parents: unknown[]): unknown {
    budget -= VALUE_COST
    if (value == null || typeof value === 'boolean' || Number.isFinite(value)) return value
    if (budget < RESERVE) return CUT
    if (value instanceof Date) return value.toJSON()
    if (!isObject(value)) {
      const text = typeof value === 'function' ? '[Function]' : cleanText(String(value), undefined, wordsIn)
      budget -= text.length
      return text
    }
    const name = parents.includes(value) ? 'Circular' : placeholder(value)
    if (name) return `[${name}]`
    if (parents.length >= MAX_DEPTH) return CUT

    const read = (key: string): unknown => {
      try {
        return isSecretKey(key) || isSecret?.(key, value[key], parents.length)
          ? MASK
          : copy(value[key], [...parents, value])
      } catch {
        return UNREADABLE
      }
    }
    if (Array.isArray(value)) {
      // The odd items are copied first, since one of them is often what failed. Those past the cut go by their index.
      const odd: Fields = {}
      for (const index of attempt(() => oddIndexes(value)) ?? []) odd[`[${index}]`] = read(`${index}`)
      const items = value.slice(0, MAX_ITEMS).map((_, index) => {
        const item = odd[`[${index}]`] ?? read(`${index}`)
        delete odd[`[${index}]`]
        return item
      })
      return value.length > MAX_ITEMS ? [...items, ...(Object.keys(odd).length > 0 ? [odd] : []), CUT] : items
    }
    const fields: Fields = isError(value) ? { message: read('message') } : {}
    for (const key of Object.keys(value)) {
      budget -= key.length
      if (budget < 0) return { ...fields, [CUT]: CUT }
      fields[maskHidden(key)] = read(key)
    }
    return fields
  }

  return attempt(() => copy(root, [])) as Value
}

/** What the app gave as `data` or `tags`. A text would be spread into its letters, where no mask finds a secret. */
export function asFields<Given>(given: Given): Given {
  return typeof given === 'string' ? ({ value: given } as Given) : given
}

/** For a name or a setting that the app chose to send. The user may have typed the same, so a text is not masked. */
export function chosen<Value>(value: Value): Value {
  return typeof value === 'string' ? value : snapshot(value)
}

/** Any value as one line. Of an object, that is its shape and what is safe to send. */
export function toText(value: unknown): string {
  const shape: unknown = isObject(value) && !isError(value) ? snapshot(value, isUnsafeField) : String(value)
  return isObject(shape) ? JSON.stringify(shape) : (shape as string)
}

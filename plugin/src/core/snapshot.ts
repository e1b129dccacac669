import { isSecretKey, MASK, maskUrls } from '@vue-witness/protocol'
import { attempt } from './guard.ts'

export type Fields = Record<string, unknown>

const MAX_DEPTH = 5
const MAX_ITEMS = 20
const MAX_TEXT_LENGTH = 1024
/** Roughly the most characters that one snapshot holds. */
const BUDGET = 12_000
/** What a value costs beyond its text, so that many small ones also use up the budget. */
const VALUE_COST = 20

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null
}

function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

/** Unlike `instanceof`, this also knows the errors of an iframe. */
export function isError(value: unknown): value is Error & Fields {
  return value instanceof Error || typeName(value) === 'Error'
}

/** Masks a text, and cuts it. The margin keeps the cut from hiding a password from the mask. */
export function cleanText(text: string, limit = MAX_TEXT_LENGTH): string {
  return maskUrls(text.slice(0, limit * 2)).slice(0, limit)
}

/** The name of an object that is too large or too private to be copied. Only `in` never makes Vue warn. */
function placeholder(value: object): string | undefined {
  if ('$options' in value || 'subTree' in value) return 'Component'
  if ('__v_isVNode' in value || 'componentOptions' in value) return 'VNode'
  // The options of fetch or axios, which hold the request's body.
  if ('headers' in value && 'method' in value) return 'Request'
  const type = typeName(value)
  return type === 'Object' || type === 'Array' || isError(value) ? undefined : type
}

/** A masked copy that JSON can carry, bounded in depth, size and time whatever the value is. */
export function snapshot<Value>(root: Value, isSecret = isSecretKey): Value {
  let budget = BUDGET

  function copy(value: unknown, parents: unknown[]): unknown {
    budget -= VALUE_COST
    if (value == null || typeof value === 'boolean' || Number.isFinite(value)) return value
    if (value instanceof Date) return value.toJSON()
    if (!isObject(value)) {
      const text = typeof value === 'function' ? '[Function]' : cleanText(String(value))
      budget -= text.length
      return text
    }
    const name = parents.includes(value) ? 'Circular' : placeholder(value)
    if (name || parents.length >= MAX_DEPTH) return `[${name ?? typeName(value)}]`

    const read = (key: string | number): unknown =>
      attempt(() => (isSecret(`${key}`) ? MASK : copy(value[key], [...parents, value])))
    if (Array.isArray(value)) return value.slice(0, MAX_ITEMS).flatMap((_, index) => (budget > 0 ? [read(index)] : []))
    const fields: Fields = isError(value) ? { message: read('message') } : {}
    for (const key of Object.keys(value)) {
      budget -= key.length
      if (budget <= 0) break
      fields[key] = read(key)
    }
    return fields
  }

  return attempt(() => copy(root, [])) as Value
}

/** Any value as one line, the way a console would show it. */
export function toText(value: unknown): string {
  if (!isObject(value) || isError(value)) return String(value)
  const copy = snapshot(value)
  return isObject(copy) ? JSON.stringify(copy) : copy
}

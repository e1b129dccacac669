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
  return value instanceof Error || /Error$|Exception$/.test(typeName(value))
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
    if (typeof value === 'function') return '[Function]'
    if (value instanceof Date) return value.toJSON()
    if (!isObject(value) || value instanceof URL) {
      const text = cleanText(String(value))
      budget -= text.length
      return text
    }
    const name = parents.includes(value) ? 'Circular' : placeholder(value)
    if (name || parents.length >= MAX_DEPTH) return `[${name ?? typeName(value)}]`

    const path = [...parents, value]
    const isList = Array.isArray(value)
    const keys = isList
      ? [...value.slice(0, MAX_ITEMS).keys()].map(String)
      : [...(isError(value) ? ['name', 'message'] : []), ...Object.keys(value)]
    const fields: Fields = {}
    for (const key of keys) {
      if (budget <= 0) break
      budget -= key.length
      fields[cleanText(key)] = '[Unreadable]'
      attempt(() => (fields[cleanText(key)] = isSecret(key) ? MASK : copy(value[key], path)))
    }
    if (!isList) return fields
    const items = Object.values(fields)
    return items.length < value.length ? [...items, `[${value.length - items.length} more]`] : items
  }

  return attempt(() => copy(root, [])) as Value
}

/** Any value as one line, the way a console would show it. */
export function toText(value: unknown): string {
  if (isError(value)) return `${value.name}: ${value.message}`
  if (!isObject(value)) return String(value)
  const copy: unknown = snapshot(value)
  return typeof copy === 'string' ? copy : String(JSON.stringify(copy))
}

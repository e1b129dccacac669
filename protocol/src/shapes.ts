import { CUT } from './report.ts'

// Mail, chats and tickets pass through other companies and can't be erased. So they get the shape of props and state,
// which is the names that the app's code gives to things, and none of the values.

const MAX_KEYS = 12
const NAME_IN_CODE = /^(?!.*\d{4})[@#]?[a-z_$][\w$-]{0,39}$/i
const PROPER_NOUN = /^[A-Z][a-z]+$/
/** What the client and the receiver put in the place of a value. */
const PLACEHOLDER =
  /^\[(?:Array|Circular|Component|File|Function|Map|Object|Promise|Request|Set|Unreadable|VNode|cut|masked)\]$/

export type Fields = Record<string, unknown>

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null
}

/** Whether an object's keys are data too, such as users' names or ids, and not the names of its fields. */
export function isKeyedByData(fields: Fields): boolean {
  const keys = keysOf(fields)
  if (!keys.every((key) => NAME_IN_CODE.test(key))) return true
  if (keys.length < 2) return false
  const kinds = new Set(keys.map((key) => fields[key]).map((value) => isRecord(value) && keysOf(value).join()))
  return keys.every((key) => PROPER_NOUN.test(key)) || (kinds.size === 1 && !kinds.has(false))
}

/** A value in words that hold none of its content: `text`, `{ id, total }`, `list of 3: { id, total }`. */
export function shapeOf(value: unknown): string {
  if (typeof value === 'string') return PLACEHOLDER.test(value) ? value : value ? 'text' : 'empty text'
  if (!isFields(value)) return value === null ? 'null' : typeof value
  const keys = keysOf(value)
  if (!Array.isArray(value) && !isKeyedByData(value)) return braced([...keys, ...(CUT in value ? ['…'] : [])])

  const kind = Array.isArray(value) ? 'list' : 'map'
  const items = keys.map((key) => value[key]).filter((item) => item !== CUT && !isPastTheCut(item))
  const isCut = items.length < Object.keys(value).length
  if (items.length === 0) return isCut ? kind : `empty ${kind}`
  return `${kind} of ${isCut ? 'over ' : ''}${items.length}: ${shapeOf(items.find((item) => item !== null) ?? null)}`
}

function braced(keys: string[]): string {
  if (keys.length === 0) return '{}'
  return `{ ${(keys.length > MAX_KEYS ? [...keys.slice(0, MAX_KEYS), '…'] : keys).join(', ')} }`
}

export function keysOf(fields: Fields): string[] {
  return Object.keys(fields).filter((key) => key !== CUT)
}

/** What an object or a list holds. An item from past a list's cut has the index that it had in the app. */
export function entriesOf(fields: Fields): [key: string, value: unknown][] {
  return keysOf(fields).flatMap((key): [string, unknown][] => {
    const item = fields[key]
    if (!Array.isArray(fields)) return [[key, item]]
    if (isPastTheCut(item)) return keysOf(item).map((index) => [index.slice(1, -1), item[index]])
    return item === CUT ? [] : [[key, item]]
  })
}

export function isCutShort(fields: Fields): boolean {
  return Array.isArray(fields) ? fields.includes(CUT) : CUT in fields
}

/** Of a long list, the client also sends the later items that lack a field, as one `{ "[57]": item }`. */
function isPastTheCut(item: unknown): item is Fields {
  return isFields(item) && /^\[\d+\]$/.test(Object.keys(item)[0] ?? '')
}

function isRecord(value: unknown): value is Fields {
  return isFields(value) && !Array.isArray(value)
}

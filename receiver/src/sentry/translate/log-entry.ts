import { MAX_MESSAGE_LENGTH } from '@vue-witness/protocol'
import { fieldsOf, isFields, textOf, type Fields } from '../loose.ts'

/** As in `printf` and in Python: `%s`, `%.2f`, `%(user)s`. */
const PLACEHOLDER = /%(?:\((\w{1,64})\))?[-+#0]{0,3}\d{0,3}(?:\.(\d))?([sdifrx%])/g

interface LogEntry {
  text?: string
  /** The text before its values were put in, if it has any. */
  template?: string
}

/** An event's message, or the entry of a log that it stands for. Older SDKs leave the formatting to the server. */
export function readLogEntry({ logentry, message }: Fields): LogEntry {
  const entry = isFields(logentry) ? logentry : fieldsOf(message)
  const template = textOf(entry.message)?.slice(0, 2 * MAX_MESSAGE_LENGTH)
  const hasValues = typeof entry.params === 'object' && Object.keys(entry.params ?? {}).length > 0
  if (!template || !hasValues) return { text: textOf(entry.formatted) ?? template ?? textOf(message) }
  return {
    text: textOf(entry.formatted) ?? format(template, entry.params as Fields),
    // A template that is all placeholders, such as `%s: %s`, is shared by entries that have nothing else in common.
    template: /\p{L}/u.test(template.replace(PLACEHOLDER, '')) ? template : undefined,
  }
}

function format(template: string, values: Fields): string {
  let next = 0
  let room = 2 * MAX_MESSAGE_LENGTH
  return template.replace(PLACEHOLDER, (placeholder, name?: string, decimals?: string, kind?: string) => {
    if (kind === '%') return '%'
    const key = name ?? next++
    if (!Object.hasOwn(values, key) || room <= 0) return placeholder
    const text = show(values[key], kind === 'f' ? decimals : undefined)
    room -= text.length
    return text
  })
}

/** An object could hold anything, so it is only named, as our own logger does. */
function show(value: unknown, decimals: string | undefined): string {
  if (typeof value === 'number' && decimals) return value.toFixed(Number(decimals))
  return typeof value === 'object' && value !== null ? '[Object]' : String(value)
}

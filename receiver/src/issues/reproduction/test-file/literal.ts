import { isFields } from '@vue-witness/protocol'

const WIDTH = 100
const ESCAPES: Record<string, string> = { '\\': '\\\\', "'": "\\'", '\n': '\\n' }
/** Beside quotes: line breaks, and what an editor would hide or would show in another order. */
const UNSAFE = /[\\'\p{C}\p{Zl}\p{Zp}]/gu

/** Writes JSON's values as JavaScript. All that was recorded or reported enters a test through here. */
export function literal(value: unknown, indent = ''): string {
  if (typeof value === 'string')
    return `'${value.replace(UNSAFE, (sign) => ESCAPES[sign] ?? `\\u{${sign.codePointAt(0)!.toString(16)}}`)}'`
  if (!isFields(value)) return JSON.stringify(value)

  const inner = `${indent}  `
  const isList = Array.isArray(value)
  const items = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => (isList ? '' : `${keyOf(key)}: `) + literal(item, inner))
  const [open, close] = isList ? '[]' : '{}'
  const line = isList || items.length === 0 ? items.join(', ') : ` ${items.join(', ')} `
  if (indent.length + line.length <= WIDTH && !line.includes('\n')) return open + line + close
  return `${open}\n${items.map((item) => `${inner}${item},\n`).join('')}${indent}${close}`
}

function keyOf(key: string): string {
  // Without brackets, this key would set the object's prototype.
  if (key === '__proto__') return `[${literal(key)}]`
  return /^[a-z_$][\w$]*$/i.test(key) ? key : literal(key)
}

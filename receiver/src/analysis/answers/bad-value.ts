import type { StoredReport } from '@vue-witness/protocol'

/** The value that a finding complains of. */
export interface BadValue {
  /** As the source spells it: `order.delivery`, or `rows` if `rows.map` is not a function. */
  expression: string
  /** Whether a field with this content would fail in that way. A missing field is `undefined`. */
  fails(value: unknown): boolean
}

const FINDING = /^([\w$]+(?:\.[\w$]+|\[[^[\]]+\])*) is (null|undefined|not iterable|not a function)$/
const KINDS_IN_JSON = [[], '', 0]

/** There is none for what a call gives, or for what a computed key chooses: no field of an answer has that name. */
export function badValueOf({ finding, message }: Pick<StoredReport, 'finding' | 'message'>): BadValue | undefined {
  const [, expression, state] =
    FINDING.exec(finding?.text.replace(/[?!]\.(\[)?/g, (_all, open) => open ?? '.') ?? '') ?? []
  if (!expression || /\[\D[^[]*$(?<=\])/.test(expression)) return undefined
  if (state === 'null' || (state === 'not iterable' && /\bnull\b/.test(message)))
    return { expression, fails: (value) => value === null }
  if (state === 'undefined') return { expression, fails: (value) => value === undefined }
  if (state === 'not iterable') return { expression, fails: (value) => !(Symbol.iterator in Object(value)) }

  const [, holder, method = ''] = /^(.+)\.(\w+)$/.exec(expression) ?? []
  const has = (value: unknown): boolean => method in Object(value)
  return holder && KINDS_IN_JSON.some(has)
    ? { expression: holder, fails: (value) => value != null && !has(value) }
    : undefined
}

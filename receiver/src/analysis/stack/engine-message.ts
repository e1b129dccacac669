/** What an engine's message says, in words that are the same for every browser. */
interface EngineMessage {
  kind: string
  /** The property or variable that it is about, where the message tells and a minifier leaves it alone. */
  subject: string
}

/** Chromium's wording first, then Firefox's and Safari's. The first group, if any, ends in the subject. */
const WORDINGS: [kind: string, ...patterns: RegExp[]][] = [
  [
    'not iterable',
    /is not iterable|^can't access property Symbol\.iterator|^Spread syntax requires/,
    /is not an object \(evaluating '(?:[^']* of |\[|\.\.\.)/,
  ],
  [
    'no object',
    /^Cannot (?:read|set) properties of (?:undefined|null)(?: \((?:reading|setting) '(.*)'\))?/,
    /^Cannot (?:read|set|destructure) property '(.*?)' (?:of|from) /,
    /^can't access property "?(.*?)"?(?:, | of )/,
    /^(?:undefined|null) is not an object \(evaluating '(.*?)(?: ?= ?.*)?'\)$/,
    /^(?:\(destructured parameter\)\S*|\S+) (?:is undefined|is null|has no properties)$/,
    /^Right side of assignment cannot be destructured/,
  ],
  ['not a function', /^(.*?) is not a function/],
  ['not a constructor', / is not a constructor/],
  [
    'read-only',
    /^Assignment to constant variable|^Cannot assign to read only property|^Cannot set property .* only a getter$/,
    /^invalid assignment to const |^"[^"]*" is read-only$|^setting getter-only property /,
    /^Attempted to assign to readonly property/,
  ],
  ['not defined', /^(\S+) is not defined$/, /^Can't find variable: (\S+)$/],
  ['not initialised', /^(?:Cannot|can't) access (?:.* before initialization|uninitialized variable)/],
  ['bad JSON', /is not valid JSON$|(?:in|after) JSON at position|end of JSON input$|^JSON\.parse: |^JSON Parse error/],
  ['circular JSON', /^Converting circular structure|^cyclic object value|cannot serialize cyclic structures/],
  ['bad date', /^Invalid time value$|^invalid date$|^date value is not finite/i],
  ['bad URL', /: Invalid URL$|is not a valid URL\.$|cannot be parsed as a URL/],
  ['overflow', /^Maximum call stack size exceeded|^too much recursion$/],
  ['network', /^(?:Failed to fetch|Load failed)(?: \(\S+\))?$|^NetworkError when attempting to fetch resource/],
]

const PATTERNS = WORDINGS.flatMap(([kind, ...patterns]) => patterns.map((pattern) => ({ kind, pattern })))

const MAX_READ_LENGTH = 500
/** Shorter names may come from a minifier. */
const MIN_STABLE_NAME_LENGTH = 3

export function readEngineMessage(message: string): EngineMessage | undefined {
  const text = message.slice(0, MAX_READ_LENGTH)
  for (const { kind, pattern } of PATTERNS) {
    const match = pattern.exec(text)
    if (match) return { kind, subject: subjectOf(match[1] ?? '', kind) }
  }
}

function subjectOf(expression: string, kind: string): string {
  const name = expression.slice(expression.lastIndexOf('.') + 1)
  if (!/^[a-z_$][a-z_$]*\d?$/i.test(name)) return ''
  return kind === 'no object' || name.length >= MIN_STABLE_NAME_LENGTH ? name : ''
}

/** Firefox points at the start of an expression, and tells only in its message which read failed: `e.user.name`. */
export function failedRead(message: string): string | undefined {
  const match = /^can't access property "([\w$]{1,80})", (.{1,300}) is (?:undefined|null)$/.exec(message)
  return match ? `${/[\w$.]*$/.exec(match[2]!)![0]}.${match[1]}` : undefined
}

export interface FailedPattern {
  /** The name of the value that was missing, if the message has one. */
  key: string
  /** Whether the position may lie in another statement. */
  isVague: boolean
}

/** What Firefox and Safari say of a value that can't be destructured. */
export function failedPattern(message: string): FailedPattern | undefined {
  if (/^Right side of assignment cannot be destructured$|^Cannot destructure property '.{0,80}' from /.test(message))
    return { key: '', isVague: true }
  const match = /^(?!can't |Cannot )(.{1,300}) (?:is undefined|is null|has no properties)$/.exec(message)
  return match ? { key: /[\w$]*$/.exec(match[1]!)![0], isVague: false } : undefined
}

/** What the code at the first frame must contain, going by the error's message. */
export type Failure =
  /** A read from `null` or `undefined`. Firefox also gives the last name of the `object`. */
  | { kind: 'read'; name: string; object?: string }
  /** A call of what is no function, or a variable that does not exist. */
  | { kind: 'use'; name: string }
  /** An error that code made itself, with a message that starts with these `words`. */
  | { kind: 'thrown'; words: string }

export function failureOf(name: string | null, message: string): Failure | undefined {
  const engine = readEngineMessage(message)
  const words = /^[a-z ]{8}/i.exec(message)?.[0]
  if (!engine) return words && name === 'Error' ? { kind: 'thrown', words } : undefined
  const { kind, subject } = engine
  if (!subject || subject === 'undefined' || subject === 'null' || failedPattern(message)) return
  if (name !== null && name !== 'TypeError' && name !== 'ReferenceError') return
  if (kind !== 'no object') return { kind: 'use', name: subject }
  const object = /^can't access .*?([\w$]*) is (?:undefined|null)$|^can't access /.exec(
    message.slice(0, MAX_READ_LENGTH),
  )
  return { kind: 'read', name: subject, ...(object && { object: object[1] ?? '' }) }
}

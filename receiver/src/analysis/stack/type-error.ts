import { chainIn, outlineOf } from './spelling.ts'

type Missing = 'null' | 'undefined'

/** What an engine's message tells of an operation that failed on a value. It speaks of the built script. */
export interface ParsedTypeError {
  /** `property` is a read, a write or a step of destructuring. `assign` is a write to a variable. */
  kind: 'property' | 'call' | 'construct' | 'iterate' | 'assign'
  /** For a property: what stood in place of the object. */
  value?: Missing
  key?: string
  /** The value that failed, as far as the engine spells it: `e.rows.find()`. */
  chain?: string
  /** The constant as the source names it, which only Babel's helper tells. */
  constant?: string
  /** Safari says the same if the property was read, and its missing value was to be iterated. */
  mayBeLoop?: boolean
  /** Safari says the same of a constant and of a frozen property. */
  mayBeProperty?: boolean
  /** Firefox's position may lie anywhere in the statement. */
  isImprecise?: boolean
}

const MAX_MESSAGE_LENGTH = 1000
const VALUE = '(?<value>undefined|null)'

const WORDINGS: [ParsedTypeError, ...patterns: string[]][] = [
  [
    { kind: 'iterate' },
    // Chromium and Firefox
    String.raw`(?:(?:undefined|(?:object|number|boolean|function)(?: \S+)?) is not iterable \(.*|Spread syntax requires .*)`,
    String.raw`(?!.* or its return value )(?<operand>.+) is not iterable(?: \(.*)?`,
    String.raw`can't access property Symbol\.iterator(?:, (?<operand>.+) is| of) (?:undefined|null)`,
    // Safari
    String.raw`${VALUE} is not an object \(evaluating '(?:(?:[\w$]+ |[[{][^.]*[\]}] ?)of\b.*|\[[^.]*\]|\.\.\..*)'\)`,
    String.raw`undefined is not a function \(near '\.\.\.(?:\[|.*\bof\b).*`,
    // Babel's helpers, in their own words and in the engines'
    String.raw`Invalid attempt to (?:iterate|spread|destructure) non-iterable instance[^]*`,
    String.raw`.*(?:\(reading 'Symbol\(Symbol\.iterator\)'\)|\[Symbol\.iterator\]'\))`,
  ],
  [
    { kind: 'property' },
    String.raw`Cannot (?:read|set) properties of ${VALUE}(?: \((?:reading|setting) '(?<key>[^]*)'\))?`,
    String.raw`Cannot (?:read|set) property '(?<key>[^]*)' of ${VALUE}`,
    String.raw`Cannot destructure (?:property '(?<key>.*?)' of )?'.*' as it is ${VALUE}\.`,
    String.raw`${VALUE} is not an object \(evaluating '(?<quote>[^]+)'\)`,
  ],
  [
    { kind: 'property', isImprecise: true },
    String.raw`can't access property (?:"(?<key>.*?)"|\d+)(?:, (?<operand>.+) is| of) ${VALUE}`,
    String.raw`${VALUE} has no properties`,
    String.raw`(?<operand>.+) is ${VALUE}`,
  ],
  [
    { kind: 'assign' },
    String.raw`Assignment to constant variable\.`,
    String.raw`invalid assignment to const ['\x60](?<operand>[\w$]+)'`,
    // Babel's helper. Firefox says the same of a frozen property.
    String.raw`"(?<constant>[\w$]+)" is read-only`,
  ],
  [{ kind: 'assign', mayBeProperty: true }, String.raw`Attempted to assign to readonly property\.`],
  [{ kind: 'call' }, String.raw`(?<operand>.+?) is not a function(?:\. \(In [^]*)?`],
  [{ kind: 'construct' }, String.raw`(?<operand>.+?) is not a constructor(?: \(evaluating [^]*)?`],
]

const PATTERNS = WORDINGS.flatMap(([typeError, ...patterns]) =>
  patterns.map((pattern) => ({ typeError, pattern: new RegExp(`^(?:${pattern})$`) })),
)

/** An error with no name is treated as a TypeError if its message matches. */
export function parseTypeError(name: string | null, message: string): ParsedTypeError | undefined {
  if ((name !== null && name !== 'TypeError') || message.length > MAX_MESSAGE_LENGTH) return
  for (const { typeError, pattern } of PATTERNS) {
    const match = pattern.exec(message)
    if (!match) continue
    const { operand = '', quote, ...told } = match.groups ?? {}
    return { ...typeError, ...told, ...(quote ? readQuote(quote) : { chain: chainIn(operand) }) }
  }
}

/** Safari quotes all of the read or the assignment. */
function readQuote(quote: string): Pick<ParsedTypeError, 'chain' | 'key' | 'mayBeLoop'> {
  const [access = ''] = outlineOf(quote)
    .replace(/^(?:\+\+|--)/, '')
    .split(/[-+*/%&|?<>^= ]*=|\+\+|--/, 1)
  const [step = '', key] = /\.([\w$]+)$|\[\]$/.exec(access) ?? []
  return { chain: step ? chainIn(access.slice(0, -step.length)) : '', key, mayBeLoop: true }
}

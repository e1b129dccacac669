import { ANY_WORD, CUT, MASK, WORD, type StoredReport } from '@vue-witness/protocol'
import { parseTypeError } from '../../../analysis/stack/type-error.ts'

const MAX_LENGTH = 200
const NAME = /^[\w$]+$/
const CHROMIUM = /^(?:Chrom|Edge|Opera|Samsung|Headless)/

/**
 * The source of a pattern for the error, as Chromium words it in any build. `masked` is the message with stand-ins, and
 * only its words go into the pattern: the report's own may be private.
 */
export function errorPattern({ name, message, finding, browser }: StoredReport, masked: string): string {
  const { kind, value = '(null|undefined)', key = '' } = parseTypeError(name, message) ?? {}
  const words = new Set<string>(masked.match(/[\w$]+/g))
  if (kind === 'property') {
    const quoted = NAME.test(key) && words.has(key) ? `'${escape(key)}'` : ''
    return `Cannot ((read|set) properties of ${value} \\(\\w+ ${quoted}|destructure property ${quoted})`
  }
  if (kind === 'call') {
    // A build keeps the names of methods, and changes all others.
    const method = /\.([\w$]+)$/.exec(finding?.expression ?? '')?.[1]
    return `${method && message.includes(`.${method} is not`) ? `\\.${escape(method)}` : ''} is not a function`
  }
  if (kind === 'iterate') return 'is not iterable|non-iterable|Symbol\\.iterator'
  if (kind === 'construct') return 'is not a constructor'
  if (kind === 'assign') return 'Assignment to constant|is read-only'

  const ownName = name && NAME.test(name) ? escape(name) : 'Error'
  const isWordedByOtherEngine = /^(?:Type|Range|Syntax)Error$/.test(ownName) && !CHROMIUM.test(browser ?? '')
  const pattern = patternOf(masked)
  return ownName === 'ReferenceError' || isWordedByOtherEngine || !pattern ? `${ownName}\\b` : pattern
}

/** Takes the longest stretch of the first line that the client has neither masked nor cut. */
function patternOf(masked: string): string | undefined {
  const [line = ''] = masked.slice(0, MAX_LENGTH).split('\n')
  const stretches = [MASK, CUT, `[${ANY_WORD}]`].reduce(
    (parts, mark) => parts.flatMap((part) => part.split(mark)),
    [line],
  )
  const longest = stretches.reduce((one, other) => (other.length > one.length ? other : one)).trim()
  if (!longest.match(WORD)) return undefined
  // One gap for each run of unknown words and the signs between them, so that no text makes the pattern slow.
  const [first = '', ...others] = longest.split(/\*[^\p{L}\p{N}]*/u).filter((part) => part.match(WORD))
  return [first, ...others.slice(0, 2)].map(escape).join('.+')
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

import { isUnsafeField, MASK } from '@vue-witness/protocol'
import { isFields, mapFields, type Fields } from './fields.ts'
import type { SentReport } from './schema.ts'
import { withoutSecretParams } from './secret-params.ts'

/** The captures whose `data` is what was thrown, and not what the app chose to send. */
const THROWN = new Set(['vue', 'boundary', 'router', 'window', 'rejection', 'console', 'process', 'server'])
/** What the client and its extensions put in `data` themselves. */
const OWN_KEYS = new Set(['from', 'to', 'vuex', 'pinia', 'logged'])
/** Where HTTP clients keep bodies and headers, and validators what was typed. */
const CONTENT_KEYS =
  /^(_?data|body|headers|config|options|request|values?|(field|rejected|original)Value|input|params)$/
/** The start of an object or a list, as the client wrote it into a text. It may have been cut short. */
const JSON_START = /[[{]"/
/** A string with the colon that makes it a key, or a long number. */
const JSON_TOKEN = /"(?:\\.|[^"\\])*(?:"(:)?|\\?$)|\d{6,}/gs

/**
 * A client that sends no clues is older than the rule of sending only what is safe. This takes from its report what a
 * newer one would have kept in the page.
 */
export function guard(sent: SentReport): SentReport {
  if (sent.clues) return sent
  const report = withoutSecretParams(sent)
  // Other senders name no capture, and have chosen what they send.
  if (!report.capture) return report
  const isLogged = report.capture === 'console'
  const isShape = !report.name && (isLogged || /^\[?[[{]"/.test(report.message))
  const isThrown = THROWN.has(report.capture ?? '')
  return {
    ...report,
    message: isShape ? maskJson(report.message) : report.message,
    causes: report.causes?.map((cause) => (cause.name ? cause : { ...cause, message: maskJson(cause.message ?? '') })),
    breadcrumbs: report.breadcrumbs?.map((step) =>
      step.type === 'console' && typeof step.message === 'string' ? { ...step, message: maskJson(step.message) } : step,
    ),
    data: isFields(report.data) ? guardData(report.data, isThrown, isThrown && !report.name && !isLogged) : report.data,
  }
}

/** An error's own fields lie among what the app added, so only a value that was no error is masked throughout. */
function guardData(data: Fields, isThrown: boolean, isBare: boolean): Fields {
  const isHttp = ['response', 'config', 'request', 'options'].some((key) => key in data)
  const mask = (value: unknown, key: string, depth: number): unknown => {
    const isContent = (isThrown || isHttp || key === 'fieldValue') && CONTENT_KEYS.test(key)
    if (isContent || (isBare && isUnsafeField(key, value, depth))) return MASK
    return isFields(value) ? mapFields(value, (inner, innerKey) => mask(inner, innerKey, depth + 1)) : value
  }
  return mapFields(data, (value, key) => {
    if (key === 'logged' && typeof value === 'string') return maskJson(value)
    return OWN_KEYS.has(key) ? value : mask(value, key, 0)
  })
}

/** Keeps the keys of the JSON in a text, and its top-level code or type. */
function maskJson(text: string): string {
  const start = text.search(JSON_START)
  if (start < 0) return text
  const json = text.slice(start)
  const firstInner = json.slice(1).search(/[[{]/)
  let key = ''
  const masked = json.replace(JSON_TOKEN, (token, colon: string | undefined, index: number) => {
    if (colon) key = token.slice(1, -2)
    return !colon && isUnsafeField(key, token, firstInner >= 0 && index > firstInner ? 1 : 0) ? `"${MASK}"` : token
  })
  return text.slice(0, start) + masked
}

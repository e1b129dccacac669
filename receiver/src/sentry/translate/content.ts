import { isUnsafeField, MASK, type Report } from '@vue-witness/protocol'
import { isFields, mapFields, type Fields } from '../../intake/parse/fields.ts'
import { MAX_NESTING } from '../../intake/parse/measure.ts'

/** The captures whose `data` is what was thrown, and not what the app chose to send. */
const THROWN = new Set(['vue', 'boundary', 'router', 'window', 'rejection', 'console', 'process', 'server'])
/** The state of a store, which the app has chosen to attach. */
const STORES = new Set(['vuex', 'pinia'])
/** Where HTTP clients keep bodies and headers, and validators what was typed. */
const CONTENT_KEYS =
  /^(_?data|body|headers|config|options|request|values?|(field|rejected|original)Value|input|params)$/
/** The start of an object or a list, as the SDK or the app wrote it into a text. It may have been cut short. */
const JSON_START = /[[{]"/
/** A string with the colon that makes it a key, or a long number. */
const JSON_TOKEN = /"(?:\\.|[^"\\])*(?:"(:)?|\\?$)|\d{6,}/gs

/** Sentry's SDKs send thrown and logged objects whole. This masks the parts that our own client would never send. */
export function withoutContent(report: Report): Report {
  const isLogged = report.capture === 'console'
  const isShape = !report.name && (isLogged || /^\[?[[{]"/.test(report.message))
  const isThrown = THROWN.has(report.capture ?? '')
  return {
    ...report,
    message: isShape ? maskJson(report.message) : report.message,
    causes: report.causes?.map((cause) => (cause.name ? cause : { ...cause, message: maskJson(cause.message) })),
    breadcrumbs: report.breadcrumbs?.map((step) =>
      step.type === 'console' ? { ...step, message: maskJson(step.message) } : step,
    ),
    data: report.data && maskData(report.data, isThrown, isThrown && !report.name && !isLogged),
  }
}

/** An error's fields are mixed with the app's extra data, so all unsafe fields are masked only for a non-error. */
function maskData(data: Fields, isThrown: boolean, isBare: boolean): Fields {
  const isHttp = ['response', 'config', 'request', 'options'].some((key) => key in data)
  const mask = (value: unknown, key: string, depth: number): unknown => {
    const isContent = (isThrown || isHttp || key === 'fieldValue') && CONTENT_KEYS.test(key)
    if (isContent || (isBare && isUnsafeField(key, value, depth))) return MASK
    // Intake refuses a report that is nested any deeper.
    return isFields(value) && depth < MAX_NESTING
      ? mapFields(value, (inner, innerKey) => mask(inner, innerKey, depth + 1))
      : value
  }
  return mapFields(data, (value, key) => {
    if (key === 'logged' && typeof value === 'string') return maskJson(value)
    return STORES.has(key) ? value : mask(value, key, 0)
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

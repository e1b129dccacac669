import { readEngineMessage } from '../stack/engine-message.ts'
import type { Fault } from './fault.ts'
import { normaliseUrl } from './normalise.ts'
import { operationOf, servesManyOperations } from './operation.ts'
import { identifyThrown, wordsOf } from './thrown.ts'

const MAX_SHOWN_ENDPOINT_LENGTH = 120
const MAX_LINES_OF_REASON = 10
/** From axios; and from Firefox, Safari and Chromium, for a body that broke off. */
const BROKEN_CONNECTION =
  /^(?:Network Error|Error in (?:input|body) stream|The network connection was lost\.|network error)$/
/** How our client words a failure that the app made no error of. */
const CLIENTS_WORDS = /^[A-Z]+ \S+ failed(?:: | with |$)/
/** Matches `failed with code 7` and `API error 1001`, but not a zip code or a coupon code. */
const CODE_IN_MESSAGE =
  /(?:(?:^|[([]|\b(?:error|with) )code|\berrno|\berrcode|\b(?:API|RPC) error)[ :=]{1,2}([a-z_]{0,10}-?\d{1,6})\b/i
/** A helper may throw the API's errors as JSON. */
const MESSAGE_IN_JSON = /"(?:message|msg)": ?"((?:[^"\\]|\\.)*)/
const ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i

interface FailedRequest {
  parts: unknown[]
  title: string
}

/** A page's request that failed is one fault, whatever was thrown for it and wherever that was caught. */
export function failedRequest(fault: Fault): FailedRequest | undefined {
  const { request, message } = fault
  if (!request?.url || !isFailureOfRequest(fault)) return undefined
  const { status } = request
  const method = request.method?.toUpperCase() ?? 'GET'
  const endpoint = endpointOf(request.url, fault)
  const ownHost = normaliseUrl(fault.origin ?? '')
  const path = endpoint.startsWith(`${ownHost}/`) || endpoint === ownHost ? endpoint.slice(ownHost.length) : endpoint
  const shown = (path || '/')
    .replace(/(?<=\/)\?/g, ':id')
    .replaceAll('?', '*')
    .slice(0, MAX_SHOWN_ENDPOINT_LENGTH)
  const outcome = status ? `failed with status ${status}` : status === 0 ? 'got no answer' : 'failed'
  // A status of success says nothing of what went wrong.
  const reason = status && status < 400 ? `: ${message.replace(CLIENTS_WORDS, '')}` : ''
  // An endpoint that gives no answer has failed as a whole, so the operation is left out.
  const operation = status === 0 ? undefined : operationOf(request)
  const isAmongMany = !operation && status !== 0 && servesManyOperations(endpoint)
  const parts: unknown[] = [method, endpoint, status]
  if (operation) parts.push(operation)
  if (reason || isAmongMany) parts.push(...reasonsOf(fault))
  if (isAmongMany) parts.push(...throwerOf(fault))
  const title = `${method} ${shown}${operation ? ` (${operation})` : ''} ${outcome}${reason}`
  return { parts, title: title.replace(/: $/, '') }
}

/** What the API said was wrong: its code, and the words of its errors, each once, whether or not the app wrapped them. */
function reasonsOf({ name, message, code, causes }: Fault): unknown[] {
  // Each browser has its own words for an answer that broke off, or is no JSON.
  if (isNetworkFailure(message)) return ['network']
  if (name === 'SyntaxError') return ['bad JSON']
  const said = CLIENTS_WORDS.test(message) ? message.replace(/^.*?(?:: |$)/, '') : message
  const words = [said, causes[0]?.message ?? '']
    .flatMap((text) => MESSAGE_IN_JSON.exec(text)?.[1] ?? text.split('\n', MAX_LINES_OF_REASON))
    .filter((line) => line && line !== '[Response]')
    .map((line) => JSON.stringify(wordsOf({ message: line })))
  const knownBy = code ?? CODE_IN_MESSAGE.exec(message)?.[1]
  return [...(knownBy ? [knownBy] : []), ...new Set(words.sort())]
}

/** The app's line that threw for the response. Not for network and JSON errors, which have no stack in some browsers. */
function throwerOf(fault: Fault): unknown[] {
  if (fault.capture === 'request' || fault.name === 'SyntaxError' || isNetworkFailure(fault.message)) return []
  const { parts, isExact } = identifyThrown(fault, false)
  return isExact ? parts : []
}

/**
 * Whether `request` is the request that failed. In a server's report it is the one being answered, and a report from an
 * unknown sender may mean either.
 */
function isFailureOfRequest({ capture, sender, origin, isExtension, request, name, message }: Fault): boolean {
  if (capture === 'request') return true
  if (sender === 'server' || request!.route || request!.status === undefined || isProgrammingError(name, message))
    return false
  const isFromPage = origin !== null || isExtension || (capture !== null && capture !== 'manual')
  return isFromPage || message.includes(`${request!.status}`) || isNetworkFailure(message)
}

export function isNetworkFailure(message: string): boolean {
  return BROKEN_CONNECTION.test(message) || readEngineMessage(message)?.kind === 'network'
}

/** Whether an error comes from a mistake in the code, as opposed to a network failure or invalid JSON. */
export function isProgrammingError(name: string | null, message: string): boolean {
  const kind = readEngineMessage(message)?.kind
  if (kind) return kind !== 'network' && kind !== 'bad JSON'
  return (
    (name === 'TypeError' || name === 'ReferenceError') && !/network|fetch|connection|stream|offline/i.test(message)
  )
}

function endpointOf(url: string, { origin, routeIds }: Fault): string {
  const [host = '', path] = ORIGIN.test(url)
    ? [ORIGIN.exec(url)![0], url.replace(ORIGIN, '')]
    : [origin ?? '', url.replace(/^(?:\.?\/)?/, '/')]
  return normaliseUrl(host + path, routeIds)
}

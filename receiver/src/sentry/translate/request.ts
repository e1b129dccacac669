// An event's `request` is the page in a browser, and the request being answered on a server. Its headers, cookies and
// body are never read.
import type { Capture, Report, RequestDetails, RouteDetails } from '@vue-witness/protocol'
import { pageOf } from '../../analysis/page.ts'
import { fieldsOf, pairsOf, textOf, wholeNumberOf, type Fields } from '../loose.ts'

const MAX_URL_LENGTH = 4096
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i

export function toPage(event: Fields, capture: Capture): Pick<Report, 'location' | 'route' | 'request'> {
  const url = urlOf(event)
  if (!url) return {}
  // The integration that reports failed requests puts the request in the page's place.
  if (capture === 'request') return { request: { method: methodOf(event), url, status: statusOf(event) } }
  return { location: url, route: toRoute(url.replace(ORIGIN, ''), textOf(event.transaction)) }
}

export function toServerRequest(event: Fields, capture: Capture): RequestDetails | undefined {
  const url = urlOf(event)
  if (!url) return undefined
  // The transaction is the route's pattern where the SDK knows the framework, and otherwise the path or a view's name.
  const named = textOf(event.transaction)?.replace(/^[A-Z]+ /, '')
  const route = named && /^\/.*[:{<*]/.test(named) ? named : pageOf(url)
  // The event is sent before the response, so assume the 500 that a framework gives for an unhandled error.
  return { method: methodOf(event), url, route, status: statusOf(event) ?? (capture === 'server' ? 500 : undefined) }
}

/** With Vue Router, the transaction is the route's name or else its pattern. Without, it is at most the path. */
function toRoute(fullPath: string, transaction: string | undefined): RouteDetails {
  if (!transaction?.startsWith('/')) return { name: transaction, fullPath }
  if (!transaction.includes('/:')) return { fullPath }
  const pattern = transaction.slice(0, MAX_URL_LENGTH)
  const inRouter = /#(\/.*)/.exec(fullPath)?.[1] ?? fullPath
  const [path = ''] = inRouter.split(/[?#]/, 1)
  const parts = pattern.split('/').slice(1)
  // The router's base comes before the path that it knows.
  const segments = path.replace(/\/$/, '').split('/').slice(1).slice(-parts.length)
  const fits = parts.every((part, index) => (part.startsWith(':') ? segments[index] : part === segments[index]))
  if (!fits) return { pattern, fullPath: inRouter }
  const params = parts.flatMap((part, index) =>
    part.startsWith(':') ? [[/\w+/.exec(part)?.[0], segments[index]]] : [],
  )
  return {
    pattern,
    fullPath: `/${segments.join('/')}${inRouter.slice(path.length)}`,
    params: Object.fromEntries(params),
  }
}

function urlOf(event: Fields): string | undefined {
  const { url, query_string: given } = fieldsOf(event.request)
  const address = textOf(url)
  if (!address || !given || address.includes('?')) return address?.slice(0, MAX_URL_LENGTH)
  const pairs = Object.entries(pairsOf(given)).map(([name, value]) => [name, textOf(value) ?? ''] as [string, string])
  const query = textOf(given) ?? new URLSearchParams(pairs).toString()
  return `${address}${query && '?'}${query.replace(/^\?/, '')}`.slice(0, MAX_URL_LENGTH)
}

function methodOf({ request }: Fields): string | undefined {
  return textOf(fieldsOf(request).method)
}

function statusOf({ contexts }: Fields): number | undefined {
  return wholeNumberOf(fieldsOf(fieldsOf(contexts).response).status_code)
}

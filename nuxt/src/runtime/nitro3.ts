import { IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import { REPORT_HEADER } from '@vue-witness/protocol'
import { attempt } from '../../../plugin/src/core/guard.ts'
import type { Invocation } from '../../../plugin/src/node/serverless.ts'
import type { Guard } from './guard.ts'
import type { OpenRequest, Requests } from './requests.ts'
import type { Thrown } from './types.ts'

type ServerRequest = Request & Invocation & { runtime?: { node?: { req: IncomingMessage } } }

interface H3Event {
  req: ServerRequest
  context: Invocation & { matchedRoute?: { route: string } }
}

export interface Nitro3App {
  h3: { fetch(request: ServerRequest): unknown }
  hooks: {
    hook(name: 'request', listener: (event: H3Event) => void): unknown
    hook(name: 'error', listener: (error: Thrown, context?: { event?: H3Event; tags?: string[] }) => void): unknown
    hook(name: 'response', listener: (response: Response, event: H3Event) => void): unknown
  }
}

/** Nitro 3 has only a `Request` and a `Response`. A scope gets stand-ins of Node's kind, which the hooks keep in step. */
interface StandIn {
  res: ServerResponse
  context?: H3Event['context']
}

/** Runs each of Nitro 3's requests in a scope of its own. */
export function scopeNitro3({ h3, hooks }: Nitro3App, requests: Requests, guard: Guard): void {
  /** By request and then by event, since middleware may replace an event's request. */
  const standIns = new WeakMap<Request | H3Event, StandIn>()
  /** For requests that have no socket, and so no visitor who could hang up. */
  const neverClosed = new Socket()

  function open(request: ServerRequest): OpenRequest {
    const { node } = request.runtime ?? {}
    const req = new IncomingMessage(node?.req.socket ?? neverClosed)
    req.method = request.method
    // A visitor's `Host` header can make the whole URL one that does not parse.
    req.url = request.url.replace(/^\w+:\/\/[^/]*/, '')
    req.headers = { 'user-agent': request.headers.get('user-agent') ?? undefined }
    const standIn: StandIn = { res: new ServerResponse(req) }
    standIns.set(request, standIn)
    return requests.open({
      req,
      res: standIn.res,
      isLocal: !node,
      route: () => standIn.context?.matchedRoute?.route,
      // Node's own server has `waitUntil` too, but is never frozen, and so can send in batches.
      invocation: () => (node ? standIn.context : request),
    })
  }

  // No hook can wrap what follows it. Unlike Nitro's own `fetch`, that of h3 also sees `event.$fetch`.
  const fetch = h3.fetch.bind(h3)
  h3.fetch = (request) => {
    const scope = guard(() => open(request))
    return scope ? scope.run(() => fetch(request)) : fetch(request)
  }

  hooks.hook('request', (event) => {
    const standIn = standIns.get(event.req)
    if (standIn) standIns.set(event, Object.assign(standIn, { context: event.context }))
  })
  hooks.hook('error', (error, { event, tags } = {}) => {
    const res = event && standIns.get(event)?.res
    // The error that ends a request comes with no tags.
    if (res && !tags && typeof error?.status === 'number') res.statusCode = error.status
  })
  hooks.hook('response', (response, event) => {
    const res = standIns.get(event)?.res
    if (res && !res.headersSent) guard(() => finish(res, response))
  })
}

/** Ends the stand-in as the true response has ended, and hands on the headers that name a report. */
function finish(res: ServerResponse, { status, headers }: Response): void {
  // `Response.error()` has the status 0, which Node refuses.
  res.writeHead(status || 500).end()
  if (status < 500 || headers.has(REPORT_HEADER)) return
  // The headers of a response from `fetch` can't be changed.
  for (const name of res.getHeaderNames()) attempt(() => headers.append(name, `${res.getHeader(name)}`))
}

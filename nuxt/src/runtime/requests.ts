import { AsyncLocalStorage } from 'node:async_hooks'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { NodeWitness } from '@vue-witness/plugin/node'
import { attempt } from '../../../plugin/src/core/guard.ts'
import { isHangUp } from '../../../plugin/src/node/request-scope.ts'
import type { Invocation } from '../../../plugin/src/node/serverless.ts'
import { setReportHeader } from '../../../plugin/src/node/two-sides.ts'
import { isAnswer } from './errors.ts'
import { unwrapOnServer } from './h3-errors.ts'
import { createLedger, type Ledger } from './ledger.ts'
import { upstreamRefusal } from './upstream.ts'

const ERROR_PAGE = /^[^?]*\/__nuxt_error\?/

type Details = Parameters<NodeWitness['captureError']>[1]

/** A request and its response, whichever version of Nitro serves them. */
export interface Exchange {
  req: IncomingMessage
  res: ServerResponse
  /** It came from no socket, as do those of `$fetch('/api/…')` on the server. */
  isLocal: boolean
  route(): string | undefined
  /** What the preset passes on of its host. */
  invocation(): Invocation | undefined
}

export interface OpenRequest extends Exchange {
  url: string | undefined
  ledger: Ledger
  /** The refusals of other servers that the app's routes have passed on for this visitor's request, by the route's URL. */
  refusals: Map<unknown, unknown>
  /** Gives the pattern of the page that is being rendered. To Nitro, every page is `/**`. */
  page?: () => string | undefined
  run<Result>(work: () => Result): Result
}

export interface Requests {
  /** Gives a request a scope of its own. The error page stays in that of the request that has failed. */
  open(exchange: Exchange): OpenRequest
  /** The request that the running code belongs to, until it is answered. */
  current(): OpenRequest | undefined
  /** Reports an error, unless it is no fault or its request has reported it. It never throws. */
  report(thrown: unknown, details: Details): void
}

export function createRequests(witness: NodeWitness): Requests {
  const running = new AsyncLocalStorage<OpenRequest>()

  function current(): OpenRequest | undefined {
    const request = running.getStore()
    // A timer that a request has started stays in its context for good.
    return request?.res.writableEnded ? undefined : request
  }

  function open(exchange: Exchange): OpenRequest {
    const { req, res, isLocal, route } = exchange
    const outer = isLocal ? current() : undefined
    if (outer && ERROR_PAGE.test(req.url!)) return outer

    const inScope = witness.requestScope(req, res, () => request.page?.() ?? route())
    const request: OpenRequest = {
      ...exchange,
      url: req.url,
      ledger: outer?.ledger ?? createLedger(),
      refusals: outer?.refusals ?? new Map(),
      run: (work) => inScope(() => running.run(request, work)),
    }
    return request
  }

  /** A route that passes a refusal on, or a page that renders in spite of one, has answered. Only a broken render counts. */
  function reportRefusal(request: OpenRequest, thrown: unknown, details: Details): void {
    const refusal = upstreamRefusal(thrown, request.refusals)
    if (!refusal || request.ledger.find(refusal)) return
    if (!request.page) request.refusals.set(request.url, refusal)
    else if (details?.capture !== 'async-data')
      request.ledger.add(refusal, {
        id: witness.captureError(refusal, { ...details, capture: 'upstream', level: 'warning' }),
      })
  }

  const report: Requests['report'] = (thrown, details) => {
    const error = unwrapOnServer(thrown)
    const request = current()
    const { req } = running.getStore() ?? {}
    if (isAnswer(thrown)) return request && reportRefusal(request, thrown, details)
    if (req && isHangUp(error, req)) return
    const entry = request?.ledger.find(thrown) ?? { id: witness.captureError(error, details) }
    if (!request) return

    const hasFailed = request.res.statusCode >= 500
    request.ledger.add(thrown, entry, hasFailed ? request.url : undefined)
    // The report may be that of an inner request, and a response that has no socket never writes its head.
    if (hasFailed && entry.id) setReportHeader(request.res, entry.id)
  }

  return { open, current, report: (thrown, details) => attempt(() => report(thrown, details)) }
}

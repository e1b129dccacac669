import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Invocation } from '../../../plugin/src/node/serverless.ts'
import type { OpenRequest, Requests } from './requests.ts'
import type { Guard } from './guard.ts'

interface H3Event {
  node: { req: IncomingMessage; res: ServerResponse }
  context: Invocation & { matchedRoute?: { path: string } }
}

export interface Nitro2App {
  h3App: {
    handler(event: H3Event): unknown
    options: { onError?(error: unknown, event: H3Event): unknown }
  }
}

/** Runs each of Nitro 2's requests in a scope of its own. */
export function scopeNitro2({ h3App }: Nitro2App, requests: Requests, guard: Guard): void {
  const opened = new WeakMap<H3Event, OpenRequest>()

  function open(event: H3Event): OpenRequest {
    const { req, res } = event.node
    const request = requests.open({
      req,
      res,
      isLocal: '__unenv__' in req,
      route: () => event.context.matchedRoute?.path,
      invocation: () => event.context,
    })
    opened.set(event, request)
    return request
  }

  function runFor<Result>(event: H3Event, work: () => Result): Result {
    const request = opened.get(event) ?? guard(() => open(event))
    return request ? request.run(work) : work()
  }

  // No hook can wrap what follows it. Nitro gives `useEvent()` its context in the same way.
  const { options } = h3App
  const { onError } = options
  const handler = h3App.handler.bind(h3App)
  h3App.handler = Object.assign((event: H3Event) => runFor(event, () => handler(event)), h3App.handler)
  options.onError = (error, event) => runFor(event, () => onError?.(error, event))
}

import type Koa from 'koa'
import { customerAt } from './address.ts'
import { HttpError } from './errors.ts'
import type { Route } from './route.ts'

const MAX_IN_PROGRESS = 1000
const RETRY_SECONDS = 2

/** Lets in a request that is not from an app, or throws its refusal. Call the result once it is answered. */
export type PeopleGate = (ctx: Koa.Context, route: Route) => () => void

/** No rate holds for these requests, and even one with no token may take a query. */
export function createPeopleGate(): PeopleGate {
  const inProgress = new Map<string, number>()

  function add(address: string, change: number): void {
    const count = (inProgress.get(address) ?? 0) + change
    if (count > 0) inProgress.set(address, count)
    else inProgress.delete(address)
  }

  return (ctx, { access, body, isNeverRefused }) => {
    // A few bytes of Brotli take tens of milliseconds, whatever the limit on the body.
    if (access === 'anyone' && body && ctx.get('content-encoding').toLowerCase() === 'br')
      throw new HttpError(415, 'unsupported_encoding', 'Content-Encoding must be gzip or deflate here.')
    const address = customerAt(ctx.ip)
    if (!isNeverRefused && (inProgress.get(address) ?? 0) >= MAX_IN_PROGRESS) {
      const message = `This address has ${MAX_IN_PROGRESS} requests in progress, which is the limit.`
      throw new HttpError(503, 'overloaded', message, RETRY_SECONDS)
    }
    add(address, 1)
    return () => add(address, -1)
  }
}

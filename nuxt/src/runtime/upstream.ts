import { createHash } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { MAX_CAUSES } from './ledger.ts'
import type { Thrown } from './types.ts'

/**
 * The 401 or 403 of another server that this error passes on. `passedOn` has those that the app's own routes have
 * passed on, by their URL. A refusal that the app has worded itself is its answer, and gives nothing.
 */
export function upstreamRefusal(thrown: unknown, passedOn: Map<unknown, unknown>, depth = 0): unknown {
  const { name, status, request, cause }: Thrown = Object(thrown)
  if (name !== 'FetchError') return cause && depth < MAX_CAUSES && upstreamRefusal(cause, passedOn, depth + 1)
  if (status !== 401 && status !== 403) return undefined
  return `${request}`.startsWith('/') ? passedOn.get(request) : thrown
}

/** The same for all of a visitor's requests, so that reloading with an expired session counts once. */
export function visitorOf({ headers, socket }: IncomingMessage): string {
  const [address] = `${headers['x-forwarded-for'] ?? socket?.remoteAddress}`.split(',')
  // Eight digits tell a few visitors apart, and are too few to name one.
  return createHash('sha256').update(`${address} ${headers['user-agent']}`).digest('hex').slice(0, 8)
}

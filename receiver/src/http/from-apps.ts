import { MAX_BODY_BYTES } from '@vue-witness/protocol'
import type Koa from 'koa'
import picomatch from 'picomatch'
import { RECEIVER_PROJECT } from '../config/projects.ts'
import type { Context } from '../context.ts'
import { MINUTE } from '../time.ts'
import { HttpError } from './errors.ts'
import { createRateLimit } from './rate-limit.ts'

/** Requests being read or stored at once. With the body limit, this bounds the memory that senders can claim. */
const MAX_OPEN_REQUESTS = 2000
const MAX_OPEN_BYTES = 32 * 1_048_576
const OVERLOAD_RETRY_SECONDS = 2

/** Even a refusal carries these, since a page must read its status and `Retry-After`. No credentials are involved. */
export function allowCrossOrigin(ctx: Koa.Context): void {
  ctx.set('Access-Control-Allow-Origin', '*')
  ctx.set('Access-Control-Expose-Headers', 'Retry-After')
  ctx.set('Cross-Origin-Resource-Policy', 'cross-origin')
}

export function answerPreflight(ctx: Koa.Context): void {
  allowCrossOrigin(ctx)
  ctx.set('Access-Control-Allow-Methods', 'GET, HEAD, POST')
  ctx.set('Access-Control-Allow-Headers', 'Content-Type, Content-Encoding')
  ctx.set('Access-Control-Max-Age', '86400')
  ctx.status = 204
}

export type AppGate = (ctx: Koa.Context, project: string, serve: () => Promise<void>) => Promise<void>

/** Decides, before a body is read, whether a request from an app is served. */
export function createAppGate({ config, now }: Context): AppGate {
  const perProjectLimit = config.rateLimit && config.projectRateLimit
  const perAddress = createRateLimit(config.rateLimit, MINUTE, now)
  const perProject = createRateLimit(perProjectLimit, MINUTE, now)
  const allowedOrigins = new Map(
    Object.entries(config.projects).map(([name, { origins }]) => [
      name,
      origins && picomatch(origins, { nocase: true }),
    ]),
  )
  const open = { requests: 0, bytes: 0 }

  function checkOrigin(ctx: Koa.Context, project: string): void {
    const isAllowed = allowedOrigins.get(project)
    if (!isAllowed) return
    // An image beacon has a referrer and no origin. A server has neither.
    const origin = ctx.get('origin') || /^https?:\/\/[^/]+/.exec(ctx.get('referer'))?.[0]
    if (origin && !isAllowed(origin)) {
      throw new HttpError(403, 'origin_not_allowed', `Add ${origin} to projects.${project}.origins in the config file.`)
    }
  }

  function checkRate(wait: number, limit: string): void {
    if (wait) throw new HttpError(429, 'rate_limited', `Over the limit of ${limit}.`, wait)
  }

  return async (ctx, project, serve) => {
    if (project === RECEIVER_PROJECT)
      throw new HttpError(403, 'reserved_project', `"${project}" holds the receiver's own errors.`)
    checkOrigin(ctx, project)
    if (config.rateLimit) {
      checkRate(perAddress(ctx.ip), `${config.rateLimit} requests a minute per address (rateLimit)`)
      checkRate(perProject(project), `${perProjectLimit} requests a minute per project (projectRateLimit)`)
    }
    const bytes = claimedBytes(ctx)
    if (open.requests >= MAX_OPEN_REQUESTS || open.bytes + bytes > MAX_OPEN_BYTES) {
      const limits = `${MAX_OPEN_REQUESTS} requests or ${MAX_OPEN_BYTES} bytes`
      throw new HttpError(
        503,
        'overloaded',
        `The receiver is at its limit of ${limits} in progress.`,
        OVERLOAD_RETRY_SECONDS,
      )
    }
    open.requests++
    open.bytes += bytes
    try {
      await serve()
    } finally {
      open.requests--
      open.bytes -= bytes
    }
  }
}

// A compressed or chunked body may turn out to be of any size up to the limit.
function claimedBytes({ req: { headers } }: Koa.Context): number {
  if (headers['content-encoding'] || headers['transfer-encoding']) return MAX_BODY_BYTES
  return Math.min(Number(headers['content-length'] ?? 0), MAX_BODY_BYTES)
}

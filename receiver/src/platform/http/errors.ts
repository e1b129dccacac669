import type { ApiError } from '@vue-witness/protocol'
import type { Middleware } from 'koa'
import type { Context } from '../context.ts'
import { isOutage } from '../storage/outage.ts'
import { answerJson } from './headers.ts'

const OUTAGE_RETRY_SECONDS = 5

/** A refusal. `code` is for programs and never changes; `message` names the cause and the fix. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message)
  }
}

export function unknownProject(name: string): HttpError {
  const fix = 'Make it in the dashboard, or declare it under "projects" in the config file.'
  return new HttpError(404, 'unknown_project', `There is no project "${name}". ${fix}`)
}

/** The one error boundary: whatever is thrown below leaves as `{ error: { code, message } }`, or in its route's form. */
export function answerErrors({ fail }: Context): Middleware {
  return async (ctx, next) => {
    try {
      await next()
    } catch (thrown) {
      if (!(thrown instanceof HttpError)) fail(thrown)
      const refusal = toHttpError(thrown)
      const { status, code, message, retryAfterSeconds } = refusal
      if (retryAfterSeconds !== undefined) ctx.set('Retry-After', String(retryAfterSeconds))
      ctx.status = status
      ctx.state.refusalCode = code
      answerJson(ctx, ctx.state.refusalBody?.(refusal, ctx) ?? ({ error: { code, message } } satisfies ApiError))
    }
  }
}

/** What a caller may be told of anything that was thrown. */
export function toHttpError(thrown: unknown): HttpError {
  if (thrown instanceof HttpError) return thrown
  return isOutage(thrown)
    ? new HttpError(
        503,
        'storage_unavailable',
        'The database is full or out of reach. Try again shortly.',
        OUTAGE_RETRY_SECONDS,
      )
    : new HttpError(500, 'internal_error', 'The receiver failed. Its log has the details.')
}

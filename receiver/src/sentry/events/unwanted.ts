import type Koa from 'koa'
import { DAY, SECOND } from '../../time/units.ts'
import type { Envelope } from './envelope.ts'

/** The types of item that are dropped, each with the category by which an SDK can hold it back. */
const CATEGORIES = new Map([
  ['transaction', 'transaction'],
  ['span', 'span'],
  ['replay_event', 'replay'],
  ['replay_recording', 'replay'],
  ['profile', 'profile'],
  ['profile_chunk', 'profile_chunk'],
  ['attachment', 'attachment'],
  ['check_in', 'monitor'],
  ['log', 'log_item'],
  ['trace_metric', 'trace_metric'],
  ['statsd', 'metric_bucket'],
  ['feedback', 'feedback'],
  ['raw_security', 'security'],
])
/** `internal` is an SDK's count of what it has held back. That count comes with errors, so it never prompts the header. */
const STOP_SENDING = `${DAY / SECOND}:${[...new Set(CATEGORIES.values()), 'internal'].join(';')}:organization`

export function hasUnwanted({ items }: Envelope): boolean {
  return items.some(({ type }) => CATEGORIES.has(type))
}

/**
 * On a 200, an SDK reads this as "hold these back for so many seconds", and goes on sending the rest. .NET's also takes
 * it for overload, and samples fewer errors for a while. So it names every category at once, and is needed once a day.
 */
export function askToStop(ctx: Koa.Context): void {
  ctx.set('X-Sentry-Rate-Limits', STOP_SENDING)
  ctx.set('Access-Control-Expose-Headers', 'Retry-After, X-Sentry-Rate-Limits')
}

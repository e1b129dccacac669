const TIMEOUT = 15_000

export type Post = typeof post

/**
 * Sends a body as `text/plain`, which needs no preflight. With `keepalive` the request outlives the page, as a beacon
 * would, but it carries no cookies and its answer can be read.
 */
export async function postOnce(url: string, body: string, keepalive?: boolean): Promise<Response> {
  // Older browsers have no such signal, and keep their own time-out.
  const signal = AbortSignal.timeout?.(TIMEOUT)
  return fetch(url, { method: 'POST', body, keepalive, credentials: 'omit', referrerPolicy: 'origin', signal })
}

/** The 64 KiB allowance for `keepalive` is shared with the app. Past it, a plain request may still get out in time. */
export function post(url: string, body: string, keepalive?: boolean): Promise<Response> {
  const answer = postOnce(url, body, keepalive)
  return keepalive ? answer.catch(() => postOnce(url, body)) : answer
}

/** Whether sending the same again could go better. No answer at all is `undefined`. */
export function isWorthRetrying(response: Response | undefined): boolean {
  return !response || response.status >= 500 || response.status === 429 || response.status === 408
}

/** When to try again at the earliest. `Retry-After` gives seconds or a date. */
export function retryTime(response: Response | undefined): number {
  const header = response?.headers.get('retry-after')
  return Date.now() + Number(header) * 1000 || Date.parse(header!) || 0
}

const TIMEOUT = 15_000

/** Sends a body. With `keepalive`, the request outlives the page. */
export type Post = (url: string, body: string, keepalive?: boolean) => Promise<Response>

/** A string body goes as `text/plain`, which needs no preflight. */
export const post: Post = async (url, body, keepalive) =>
  fetch(url, {
    method: 'POST',
    body,
    keepalive,
    credentials: 'omit',
    referrerPolicy: 'origin',
    signal: AbortSignal.timeout?.(TIMEOUT),
  })

/** Whether sending the same again could go better. No answer at all is `undefined`. */
export function isWorthRetrying(response: Response | undefined): boolean {
  return !response || response.status >= 500 || response.status === 429 || response.status === 408
}

/** The time that `Retry-After` names, in seconds or as a date, or else 0. */
export function retryTime(response: Response | undefined): number {
  const header = response?.headers.get('retry-after')
  if (!header) return 0
  return Date.now() + Number(header) * 1000 || Date.parse(header) || 0
}

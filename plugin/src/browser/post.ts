import { post, type Post } from '../core/post.ts'

/** A request that is to outlive the page takes the best way that is open. */
export const postFromPage: Post = async (url, body, keepalive) => {
  if (!keepalive) return post(url, body)
  // A beacon carries cookies and gives no answer, so it is only for browsers with no `keepalive`.
  if (!('keepalive' in Request.prototype) && navigator.sendBeacon(url, body)) throw new Error('Not confirmed')
  // The allowance is shared with the app. Past it, a plain request may still get out in time.
  return post(url, body, true).catch(() => post(url, body))
}

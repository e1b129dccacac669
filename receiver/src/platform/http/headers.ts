import type Koa from 'koa'

/** On every route's answer. */
export const HEADERS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' }

/** Any page may read what it is answered. No credentials are involved. */
const CROSS_ORIGIN = { 'Access-Control-Allow-Origin': '*', 'Cross-Origin-Resource-Policy': 'cross-origin' }

/** A page must read the status of a refusal too, and when to try again. */
export const REFUSAL_HEADERS = { ...HEADERS, ...CROSS_ORIGIN, 'Access-Control-Expose-Headers': 'Retry-After' }

const ANSWER_HEADERS = Object.entries({
  ...HEADERS,
  ...CROSS_ORIGIN,
  'Content-Type': 'application/json; charset=utf-8',
}).flat()

/** Writes the answer in one call. Through Koa, header by header, it allocates over 4 kB. */
export function answerApp(ctx: Koa.Context, answer: unknown): void {
  const json = JSON.stringify(answer)
  ctx.respond = false
  ctx.res.writeHead(ctx.status, [...ANSWER_HEADERS, 'Content-Length', `${Buffer.byteLength(json)}`]).end(json)
}

/** Koa would compare an object with `Response`. Node loads all of `fetch` for that, which holds up every request. */
export function answerJson(ctx: Koa.Context, answer: unknown): void {
  ctx.type = 'json'
  ctx.body = JSON.stringify(answer)
}

export function answerPreflight(ctx: Koa.Context): void {
  ctx.set(CROSS_ORIGIN)
  ctx.set('Access-Control-Allow-Methods', 'GET, HEAD, POST')
  ctx.set('Access-Control-Allow-Headers', ctx.get('access-control-request-headers') || 'Content-Type, Content-Encoding')
  ctx.set('Access-Control-Max-Age', '86400')
  ctx.status = 204
}

import { DASHBOARD_HEADER } from '@vue-witness/protocol'
import type Koa from 'koa'
import { HttpError } from '../platform/http/errors.ts'
import { SECOND } from '../time/units.ts'

/**
 * Without `Path`, a browser limits a cookie to the folder of the route that set it. Routes that set cookies therefore
 * sit directly under `/api`, which works under any proxy prefix. `Origin` reveals HTTPS that a proxy terminated; a
 * route that gets no `Origin` sets `ctx.state.isHttps` instead.
 */
export function writeCookie(
  ctx: Koa.Context,
  name: string,
  value: string,
  lifetime: number,
  sameSite: 'Strict' | 'Lax',
): void {
  const secure = ctx.secure || ctx.state.isHttps || ctx.get('origin').startsWith('https:') ? '; Secure' : ''
  ctx.append('Set-Cookie', `${name}=${value}; Max-Age=${lifetime / SECOND}; HttpOnly; SameSite=${sameSite}${secure}`)
}

/**
 * CSRF check. SameSite still admits sibling subdomains and other ports, but their pages can't add a header without a
 * preflight, which is never granted. Comparing `Origin` with `Host` would fail behind proxies that rewrite the host.
 */
export function requireDashboardHeader(ctx: Koa.Context, what: string): void {
  if (!ctx.get(DASHBOARD_HEADER))
    throw new HttpError(403, 'cross_site_write', `${what} needs an ${DASHBOARD_HEADER} header.`)
}

import type Koa from 'koa'
import type { Changes } from '../issues/change/index.ts'
import type { Context } from '../platform/context.ts'
import type { Caller } from '../platform/http/caller.ts'
import { HttpError } from '../platform/http/errors.ts'
import { route } from '../platform/http/route.ts'
import type { Part } from '../platform/part.ts'

const MAX_MESSAGE_BYTES = 64_000

/** The MCP endpoint for coding agents. It is stateless, so any receiver can answer any request. */
export function createMcp(context: Context, changes: Changes): Part {
  const mcp = route({
    method: 'POST',
    path: '/mcp',
    access: 'read',
    about: 'handler',
    summary: 'Serve a coding agent over the Model Context Protocol',
    description: 'Streamable HTTP, with a bearer token. With the scope `triage`, there are tools that write.',
    ownBody: 'application/json',
    responseType: 'application/json',
    maxBodyBytes: MAX_MESSAGE_BYTES,
    async handle({ ctx, caller, permit, readBody }) {
      refuseBrowsers(ctx, caller, context.publicUrl())
      const message = await readBody()
      // A receiver with no agents never loads the SDK.
      const { answer } = await import('./server.ts')
      await answer(ctx, message, { context, changes, caller, permit })
    },
  })
  return { routes: [mcp] }
}

// `Origin` is compared with the public URL, not with `Host`, which a page controls through DNS rebinding.
function refuseBrowsers(ctx: Koa.Context, caller: Caller, publicUrl: string): void {
  const { origin } = ctx.headers
  if (origin !== undefined && origin !== new URL(publicUrl).origin)
    throw new HttpError(403, 'origin_not_allowed', 'Pages of other origins may not call /mcp.')
  if (caller.proof !== 'session') return
  ctx.set('WWW-Authenticate', 'Bearer')
  throw new HttpError(401, 'unauthorized', 'Send a token with the scope "read" as "Authorization: Bearer <token>".')
}

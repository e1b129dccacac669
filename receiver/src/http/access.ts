import { createHash, timingSafeEqual } from 'node:crypto'
import type Koa from 'koa'
import type { Tokens } from '../config/tokens.ts'
import type { Context, Part } from '../context.ts'
import { HttpError } from './errors.ts'
import type { Access } from './route.ts'

export interface Guard extends Part {
  /** Throws an `HttpError` unless the request has this access. */
  authorize(ctx: Koa.Context, access: Exclude<Access, 'anyone'>): Promise<void>
}

export function createGuard(_context: Context, tokens: Tokens): Guard {
  const digest = (token: string): Buffer => createHash('sha256').update(token).digest()
  return {
    routes: [],
    async authorize(ctx, access) {
      const given = digest(/^Bearer +(.*)$/i.exec(ctx.get('authorization'))?.[1] ?? '')
      if (timingSafeEqual(given, digest(tokens.admin))) return
      if (access === 'upload' && timingSafeEqual(given, digest(tokens.upload))) return
      throw new HttpError(401, 'unauthorized', `Send the ${access} token as "Authorization: Bearer <token>".`)
    },
  }
}

import type Koa from 'koa'
import type { Context } from '../platform/context.ts'
import type { Caller } from '../platform/http/caller.ts'
import { ADMIN, memberCaller, tokenCaller, UPLOADER } from './callers.ts'
import { findMember } from './members/stored.ts'
import type { Sessions } from './sessions.ts'
import type { TokenCheck } from './token-check.ts'
import { grantOf, useToken } from './tokens/stored.ts'

export type Identify = (ctx: Koa.Context) => Promise<Caller | undefined>

/** Nothing is remembered between requests, so a change of roles holds at once, on every receiver. */
export function createIdentify(context: Context, sessions: Sessions, checkToken: TokenCheck): Identify {
  /** A session or token without a member was created with the admin token. */
  async function ownerWith(memberId: number | null): Promise<Caller | undefined> {
    if (memberId === null) return { ...ADMIN, proof: 'session' }
    const member = await findMember(context.store.db, memberId)
    return member && member.state !== 'disabled' ? memberCaller(member) : undefined
  }

  async function bearerOf(token: string, address: string): Promise<Caller | undefined> {
    const made = await useToken(context, token)
    if (made) {
      const owner = await ownerWith(made.member_id)
      return owner && tokenCaller(grantOf(made), owner)
    }
    const role = checkToken(token, address)
    return role && { admin: ADMIN, upload: UPLOADER }[role]
  }

  return async (ctx) => {
    const token = /^Bearer +(.+)$/i.exec(ctx.get('authorization'))?.[1]
    if (token) return bearerOf(token, ctx.ip)
    const session = await sessions.find(ctx)
    return session && ownerWith(session.member_id)
  }
}

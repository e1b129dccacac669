import type { Session, SignInMethods } from '@vue-witness/protocol'
import type Koa from 'koa'
import { z } from 'zod'
import type { Context } from '../platform/context.ts'
import { HttpError } from '../platform/http/errors.ts'
import { route, type Route } from '../platform/http/route.ts'
import { cleanName } from '../text/clean.ts'
import { requireDashboardHeader } from './cookie.ts'
import { isPasswordCurrent, type PasswordCheck } from './members/password-check.ts'
import { findMember } from './members/stored.ts'
import type { Passes } from './passes.ts'
import { MAX_SIGN_IN_BYTES, memberSchema } from './schemas.ts'
import type { Sessions } from './sessions.ts'
import type { Attempts } from './sso/attempts.ts'
import type { TokenCheck } from './token-check.ts'

const proofSchema = z.union(
  [
    z.object({ token: z.string().trim() }),
    z.object({ code: z.string() }),
    z.object({ email: z.string().toLowerCase().transform(cleanName), password: z.string() }),
  ],
  { error: 'expected { "token": "…" }, { "code": "…" } or { "email": "…", "password": "…" }' },
)

const sessionSchema: z.ZodType<Session> = z.object({ member: memberSchema.nullable(), isAdmin: z.boolean() })

const methodsSchema: z.ZodType<SignInMethods> = z.object({
  password: z.boolean().describe('Whether any member has one'),
  singleSignOn: z.string().nullable().describe("The provider's label"),
  refusedAccount: z.string().optional().describe('The account that single sign-on has just refused in this browser'),
})

interface Dependencies {
  passes: Passes
  sessions: Sessions
  attempts: Attempts
  checkToken: TokenCheck
  checkPassword: PasswordCheck
}

export function signInRoutes(
  context: Context,
  { passes, sessions, attempts, checkToken, checkPassword }: Dependencies,
): Route[] {
  const { config, store, publicUrl } = context

  function withToken(ctx: Koa.Context, token: string): Promise<void> {
    const role = checkToken(token, ctx.ip)
    if (!role) refuse('That is not the admin token.')
    if (role === 'upload') refuse('That is the upload token. Signing in takes the admin token.')
    return sessions.open(ctx, async () => null)
  }

  async function withLink(ctx: Koa.Context, code: string): Promise<void> {
    const spent = (): never => refuse('This link has been used, or has expired. Sign in below.', 'link_spent')
    const link = (await passes.find('link', code)) ?? spent()
    await sessions.open(ctx, async (tx) => ((await passes.spend(tx, link)) ? link.member_id : spent()))
  }

  async function withPassword(ctx: Koa.Context, email: string, password: string): Promise<void> {
    // Another site's form could otherwise sign its visitor in as someone else.
    if (ctx.get('origin')) requireDashboardHeader(ctx, 'Signing in from a page')
    const wrong = (): never => refuse('That email and password do not match, or the member is disabled.')
    const member = (await checkPassword(email, password, ctx.ip)) ?? wrong()
    await sessions.open(ctx, async (tx) => ((await isPasswordCurrent(tx, member)) ? member.id : wrong()))
  }

  return [
    route({
      method: 'GET',
      path: '/api/sign-in-methods',
      access: 'anyone',
      summary: 'Tell the ways to sign in, besides the admin token',
      response: methodsSchema,
      async handle({ ctx }) {
        const withOne = store.db.selectFrom('members').select('id').where('password_hash', 'is not', null).limit(1)
        return {
          password: (await withOne.execute()).length > 0,
          singleSignOn: config.oidc?.label ?? null,
          refusedAccount: attempts.refusedAccount(ctx),
        }
      },
    }),
    route({
      method: 'POST',
      path: '/api/session',
      access: 'anyone',
      summary: 'Sign in',
      description: "Trades the admin token, a one-time link's code or a member's password for a session cookie.",
      body: proofSchema,
      maxBodyBytes: MAX_SIGN_IN_BYTES,
      status: 204,
      handle({ ctx, body }) {
        if ('token' in body) return withToken(ctx, body.token)
        return 'code' in body ? withLink(ctx, body.code) : withPassword(ctx, body.email, body.password)
      },
    }),
    route({
      method: 'GET',
      path: '/api/session',
      access: 'member',
      summary: 'Tell who is signed in',
      response: sessionSchema,
      handle: async ({ caller: { member, isAdmin } }) => ({
        member: member && (await findMember(store.db, member.id))!,
        isAdmin,
      }),
    }),
    route({
      method: 'DELETE',
      path: '/api/session',
      access: 'member',
      summary: 'Sign out',
      status: 204,
      handle: ({ ctx }) => sessions.end(ctx),
    }),
    route({
      method: 'POST',
      path: '/api/sign-in-links',
      access: 'admin',
      summary: 'Make a link that signs in as you, once, within a day',
      response: z.object({ url: z.string() }),
      async handle({ caller }) {
        const code = await store.write((tx) => passes.grant(tx, 'link', caller.member?.id ?? null))
        // In the fragment, the code stays out of proxies' logs, and a link preview doesn't spend it.
        return { url: `${publicUrl()}/#/sign-in?code=${code}` }
      },
    }),
  ]
}

function refuse(message: string, code: string = 'unauthorized'): never {
  throw new HttpError(401, code, message)
}

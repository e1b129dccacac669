import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import type Koa from 'koa'
import { MINUTE } from '../../time/units.ts'
import { writeCookie } from '../cookie.ts'
import type { Challenge } from './provider.ts'

const ATTEMPT_COOKIE = 'witness_sign_on'
const REFUSED_COOKIE = 'witness_refused'
const LIFETIME = 15 * MINUTE

interface SignOnRequest {
  /** The dashboard's page to go on to. */
  next: string
  /** The code of an invitation to accept. */
  code?: string | undefined
}

type Attempt = Challenge & SignOnRequest

export interface Attempts {
  begin(ctx: Koa.Context, request: SignOnRequest): Attempt
  /** Returns the attempt in the browser's cookie and clears the cookie, if the attempt is valid and `state` matches. */
  end(ctx: Koa.Context, state: unknown): Attempt | undefined
  /** In a URL, the account's name would stay in the history, and anyone's link could put words in its place. */
  noteRefused(ctx: Koa.Context, account: string | undefined): void
  refusedAccount(ctx: Koa.Context): string | undefined
}

/** A sign-on is kept in signed cookies. So any receiver can finish it, and starting one stores nothing. */
export function createAttempts(adminToken: string, now: () => number): Attempts {
  const sign = (name: string, text: string): Buffer =>
    createHmac('sha256', adminToken).update(`${name}=${text}`).digest()
  const random = (): string => randomBytes(32).toString('base64url')

  function write(ctx: Koa.Context, name: string, value: object): void {
    const text = Buffer.from(JSON.stringify({ ...value, expiresAt: now() + LIFETIME })).toString('base64url')
    // A browser would withhold a `Strict` cookie on its way back from the provider.
    writeCookie(ctx, name, `${text}.${sign(name, text).toString('base64url')}`, LIFETIME, 'Lax')
  }

  function read<Value>(ctx: Koa.Context, name: string): Value | undefined {
    const [text = '', signature = ''] = (ctx.cookies.get(name) ?? '').split('.')
    const [given, expected] = [Buffer.from(signature, 'base64url'), sign(name, text)]
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined
    const value = JSON.parse(Buffer.from(text, 'base64url').toString()) as Value & { expiresAt: number }
    return value.expiresAt > now() ? value : undefined
  }

  return {
    begin(ctx, request) {
      const attempt = { ...request, state: random(), nonce: random(), verifier: random() }
      write(ctx, ATTEMPT_COOKIE, attempt)
      return attempt
    },
    end(ctx, state) {
      const attempt = read<Attempt>(ctx, ATTEMPT_COOKIE)
      if (!attempt || attempt.state !== state) return undefined
      writeCookie(ctx, ATTEMPT_COOKIE, '', 0, 'Lax')
      return attempt
    },
    noteRefused: (ctx, account) => write(ctx, REFUSED_COOKIE, { account }),
    refusedAccount: (ctx) => read<{ account?: string }>(ctx, REFUSED_COOKIE)?.account,
  }
}

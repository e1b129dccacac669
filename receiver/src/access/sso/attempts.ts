import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import type Koa from 'koa'
import { MINUTE } from '../../time/units.ts'
import { writeCookie } from '../cookie.ts'
import type { Challenge } from './provider.ts'

const COOKIE = 'witness_sign_on'
const LIFETIME = 15 * MINUTE

interface SignOnRequest {
  /** The dashboard's page to go on to. */
  next: string
  /** The code of an invitation to accept. */
  code?: string | undefined
}

type Attempt = Challenge & SignOnRequest & { expiresAt: number }

/** A sign-on under way is kept in a signed cookie. So any receiver can finish it, and starting one stores nothing. */
export function createAttempts(adminToken: string, now: () => number) {
  const sign = (text: string): Buffer => createHmac('sha256', adminToken).update(`${COOKIE}=${text}`).digest()
  const random = (): string => randomBytes(32).toString('base64url')

  return {
    begin(ctx: Koa.Context, request: SignOnRequest): Attempt {
      const attempt = { ...request, state: random(), nonce: random(), verifier: random(), expiresAt: now() + LIFETIME }
      const text = Buffer.from(JSON.stringify(attempt)).toString('base64url')
      // A browser would withhold a `Strict` cookie on its way back from the provider.
      writeCookie(ctx, COOKIE, `${text}.${sign(text).toString('base64url')}`, LIFETIME, 'Lax')
      return attempt
    },
    /** Returns the attempt in the browser's cookie and clears the cookie, if the attempt is valid and `state` matches. */
    end(ctx: Koa.Context, state: unknown): Attempt | undefined {
      const [text = '', signature = ''] = (ctx.cookies.get(COOKIE) ?? '').split('.')
      const [given, expected] = [Buffer.from(signature, 'base64url'), sign(text)]
      if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined
      const attempt = JSON.parse(Buffer.from(text, 'base64url').toString()) as Attempt
      if (attempt.state !== state || attempt.expiresAt <= now()) return undefined
      writeCookie(ctx, COOKIE, '', 0, 'Lax')
      return attempt
    },
  }
}

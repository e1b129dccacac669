import type Koa from 'koa'
import { z } from 'zod'
import type { OidcSettings } from '../../platform/config/oidc.ts'
import type { Context } from '../../platform/context.ts'
import { senderAt } from '../../platform/http/address.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { createRateLimit } from '../../platform/http/rate-limit.ts'
import { route, type Route } from '../../platform/http/route.ts'
import { MINUTE } from '../../time/units.ts'
import { requireDashboardHeader } from '../cookie.ts'
import type { Passes } from '../passes.ts'
import { MAX_SIGN_IN_BYTES } from '../schemas.ts'
import type { Sessions } from '../sessions.ts'
import { admit, admitInvited } from './admit.ts'
import type { Attempts } from './attempts.ts'
import type { Identity } from './identity.ts'
import { createProvider, type Provider } from './provider.ts'
import { SignOnRefusal } from './refusal.ts'

const CALLBACK = '/api/sign-on-callback'
/** Per minute. Anyone can make the receiver call the provider, but a whole office may share one address. */
const REQUESTS_PER_ADDRESS = 120

const signOnRequestSchema = z.object({
  // It ends up after the `#`, where it can't lead to another site. It must also fit in a cookie.
  next: z
    .string()
    .regex(/^\/(?!\/)[!-~]{0,1000}$/)
    .catch('/')
    .describe("The dashboard's page to go on to"),
  code: z.string().max(100).optional().describe("An invitation's, to accept it with the provider's account"),
  chooseAccount: z.boolean().default(false).describe('Has the provider ask who is signing in, even if it knows'),
})

const NO_ATTEMPT =
  'The cookie witness_sign_on is missing, or is for another "state". A sign-on must end within 15 minutes, in the browser that began it, at publicUrl, on a receiver with the same adminToken.'

export function signOnRoutes(context: Context, attempts: Attempts, passes: Passes, sessions: Sessions): Route[] {
  const { config, log, publicUrl, now } = context
  const signOn = config.oidc && { settings: config.oidc, provider: createProvider(config.oidc) }
  const limit = createRateLimit(config.rateLimit > 0 ? REQUESTS_PER_ADDRESS : 0, MINUTE, now)

  function admitRequest(ctx: Koa.Context): { settings: OidcSettings; provider: Provider } {
    if (!signOn) throw new HttpError(404, 'not_found', 'Single sign-on is off. Set "oidc" in the config file.')
    const wait = limit(senderAt(ctx.ip).client)
    if (wait) throw new HttpError(429, 'rate_limited', `Too many sign-ins. Try again in ${wait} s.`, wait)
    ctx.state.isHttps = publicUrl().startsWith('https:')
    return signOn
  }

  /** Throws anything else on. */
  function logRefusal(error: unknown, account?: string): SignOnRefusal {
    if (!(error instanceof SignOnRefusal)) throw error
    const { problem, reason, advice } = error
    log.warn({ problem, account, reason, advice }, 'refused a single sign-on')
    return error
  }

  /** The browser comes back to the public address, and would not bring a cookie from another. */
  function refuseOtherAddress(origin: string): void {
    if (!URL.canParse(origin) || new URL(origin).origin === new URL(publicUrl()).origin) return
    const advice = `Single sign-on leads back to ${publicUrl()}. Open the dashboard there, or set WITNESS_PUBLIC_URL to the address that you use.`
    log.warn({ problem: 'other_address', advice }, 'refused a single sign-on')
    throw new HttpError(409, 'other_address', advice)
  }

  async function signIn(ctx: Koa.Context, settings: OidcSettings, identity: Identity, code?: string): Promise<void> {
    if (code === undefined) return sessions.open(ctx, (tx) => admit(tx, settings, identity, now()))
    const pass = await passes.find('invitation', code)
    await sessions.open(ctx, async (tx, announce) => {
      if (!pass || !(await passes.spend(tx, pass)))
        throw new SignOnRefusal(
          'link_spent',
          'The invitation was used or has expired. Make a new link under Settings › Members.',
        )
      announce({ type: 'access' })
      return admitInvited(tx, pass.member_id!, identity)
    })
  }

  return [
    route({
      method: 'POST',
      path: '/api/sign-on',
      access: 'anyone',
      summary: 'Start single sign-on',
      description: "Gives the provider's page, to send the browser to.",
      body: signOnRequestSchema,
      maxBodyBytes: MAX_SIGN_IN_BYTES,
      response: z.object({ url: z.string() }),
      async handle({ ctx, body: { chooseAccount, ...request } }) {
        const { provider } = admitRequest(ctx)
        // Another site could otherwise tie its visitor's account to an invitation of its own.
        requireDashboardHeader(ctx, 'Starting single sign-on')
        refuseOtherAddress(ctx.get('origin'))
        const attempt = attempts.begin(ctx, request)
        const url = await provider.start(publicUrl() + CALLBACK, attempt, chooseAccount).catch((error: unknown) => {
          logRefusal(error)
          throw new HttpError(
            502,
            'provider_failed',
            "The sign-on provider can't be used. The receiver's log says why.",
          )
        })
        return { url: url.href }
      },
    }),
    route({
      method: 'GET',
      path: CALLBACK,
      access: 'anyone',
      summary: 'Finish single sign-on',
      description: 'The provider sends the browser here. It goes on to the dashboard, signed in or told why not.',
      status: 303,
      async handle({ ctx }) {
        const { settings, provider } = admitRequest(ctx)
        const attempt = attempts.end(ctx, ctx.query.state)
        let identity: Identity | undefined
        try {
          if (!attempt) throw new SignOnRefusal('expired', NO_ATTEMPT)
          identity = await provider.finish(new URL(publicUrl() + CALLBACK + ctx.search), attempt)
          await signIn(ctx, settings, identity, attempt.code)
          ctx.redirect(`${publicUrl()}/#${attempt.next}`)
        } catch (error) {
          const { problem } = logRefusal(error, identity?.account)
          if (attempt) attempts.noteRefused(ctx, identity?.account)
          const { code, next = '/' } = attempt ?? {}
          const page =
            code === undefined || problem === 'link_spent'
              ? `sign-in?${new URLSearchParams({ problem, next })}`
              : `invitation?${new URLSearchParams({ problem, code })}`
          ctx.redirect(`${publicUrl()}/#/${page}`)
        }
      },
    }),
  ]
}

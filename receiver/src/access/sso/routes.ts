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
import { admit, admitInvited, SignOnRefusal } from './admit.ts'
import { createAttempts } from './attempts.ts'
import type { Identity } from './identity.ts'
import { createProvider, type Provider } from './provider.ts'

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
})

export function signOnRoutes(context: Context, adminToken: string, passes: Passes, sessions: Sessions): Route[] {
  const { config, log, publicUrl, now } = context
  const signOn = config.oidc && { settings: config.oidc, provider: createProvider(config.oidc) }
  const attempts = createAttempts(adminToken, now)
  const limit = createRateLimit(config.rateLimit > 0 ? REQUESTS_PER_ADDRESS : 0, MINUTE, now)

  function admitRequest(ctx: Koa.Context): { settings: OidcSettings; provider: Provider } {
    if (!signOn) throw new HttpError(404, 'not_found', 'Single sign-on is off. Set "oidc" in the config file.')
    const wait = limit(senderAt(ctx.ip).client)
    if (wait) throw new HttpError(429, 'rate_limited', `Too many sign-ins. Try again in ${wait} s.`, wait)
    ctx.state.isHttps = publicUrl().startsWith('https:')
    return signOn
  }

  // The library's errors can hold the provider's whole answer, tokens included.
  function logFailure(thrown: unknown): void {
    const { message, error, error_description, cause } = thrown as Error & Record<string, unknown>
    const reason = [message, error, error_description, cause instanceof Error && cause.message].filter(Boolean)
    log.warn({ reason: reason.join(': ') }, 'single sign-on failed at the provider')
  }

  async function signIn(ctx: Koa.Context, settings: OidcSettings, identity: Identity, code?: string): Promise<void> {
    if (code === undefined) return sessions.open(ctx, (tx) => admit(tx, settings, identity, now()))
    const pass = await passes.find('invitation', code)
    await sessions.open(ctx, async (tx, announce) => {
      if (!pass || !(await passes.spend(tx, pass))) throw new SignOnRefusal('link_spent')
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
      async handle({ ctx, body }) {
        const { provider } = admitRequest(ctx)
        // Another site could otherwise tie its visitor's account to an invitation of its own.
        requireDashboardHeader(ctx, 'Starting single sign-on')
        refuseOtherAddress(ctx.get('origin'), publicUrl())
        const url = await provider.start(publicUrl() + CALLBACK, attempts.begin(ctx, body)).catch((error: unknown) => {
          logFailure(error)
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
        try {
          if (!attempt) throw new SignOnRefusal('expired')
          const answer = new URL(publicUrl() + CALLBACK + ctx.search)
          const identity = await provider.finish(answer, attempt).catch((error: unknown) => {
            logFailure(error)
            throw new SignOnRefusal('provider')
          })
          await signIn(ctx, settings, identity, attempt.code)
          ctx.redirect(`${publicUrl()}/#${attempt.next}`)
        } catch (error) {
          if (!(error instanceof SignOnRefusal)) throw error
          log.warn({ problem: error.problem, advice: error.advice }, 'refused a single sign-on')
          const query = new URLSearchParams({ problem: error.problem, next: attempt?.next ?? '/' })
          ctx.redirect(`${publicUrl()}/#/sign-in?${query}`)
        }
      },
    }),
  ]
}

/** The browser comes back to the public address, and would not bring a cookie from another. */
function refuseOtherAddress(origin: string, publicUrl: string): void {
  if (!URL.canParse(origin) || new URL(origin).origin === new URL(publicUrl).origin) return
  const fix = 'Open the dashboard there, or set WITNESS_PUBLIC_URL to the address that you use.'
  throw new HttpError(409, 'other_address', `Single sign-on leads back to ${publicUrl}. ${fix}`)
}

import { createSturdyMask, MAX_VISIT_ROUTES } from '@vue-witness/protocol'
import { z } from 'zod'
import { isIgnoredAgent } from '../../analysis/grouping/noise/judge.ts'
import type { Context } from '../../platform/context.ts'
import { describeProblem } from '../../platform/describe-problem.ts'
import { readJson } from '../../platform/http/body.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route } from '../../platform/http/route.ts'
import { memoize } from '../../platform/memoize.ts'
import type { Part } from '../../platform/part.ts'
import { createWriter } from '../../platform/storage/group-commit.ts'
import { expireVisits } from '../../releases/expire-visits.ts'
import type { Takeovers } from '../../releases/takeovers.ts'
import { cleanName, cleanRelease } from '../../text/clean.ts'
import type { Source } from '../accept.ts'
import type { Admission } from '../admit.ts'
import { describeUserAgent } from '../parse/user-agent.ts'
import { sourceOf } from '../routes.ts'
import { recordVisits, type Visits } from './record.ts'

const MAX_MESSAGE_BYTES = 16_384
const NEW_RELEASES_PER_HOUR = 50
const RETRY_SECONDS = 300
const MAX_CACHED_ROUTE_TEXT = 500_000

const label = z.union([z.string(), z.number()], { error: 'expected string' }).nullish()
const messageSchema = z.object({
  environment: label,
  release: label,
  first: z.boolean().nullish().describe('It opens a page load, and so counts as a visit'),
  routes: z.array(z.string()).max(MAX_VISIT_ROUTES).nullish().describe('Route patterns, each once in a visit'),
  sampleRate: z.number().min(0).max(1).nullish().describe('The share of visits whose errors are sent'),
})

export interface VisitCounter extends Part {
  /** Settles once they are durably counted. Rejects past a limit. */
  count(messages: Visits[], source: Source): Promise<void>
}

/** The way of a visit: leave crawlers out, check the rates, and add it to its release's sums. */
export function createVisitCounter(context: Context, admission: Admission, takeovers: Takeovers): VisitCounter {
  const { store, config, now } = context
  const newReleasesPerHour = config.rateLimit && config.newReleasesPerHour && NEW_RELEASES_PER_HOUR
  const maskSecrets = createSturdyMask()
  const cleanRoute = memoize((pattern) => cleanName(maskSecrets(pattern)), MAX_CACHED_ROUTE_TEXT)

  /** Says of each message whether it was counted. */
  const writer = createWriter((messages: Visits[]) =>
    store.write(async (tx, announce) => {
      const refused = await recordVisits({ tx, takeovers, newReleasesPerHour, now: now() }, messages)
      for (const project of new Set(messages.map((message) => message.project))) announce({ type: 'visits', project })
      return messages.map((message) => !refused.has(message))
    }),
  )

  async function count(messages: Visits[], { address, userAgent }: Source): Promise<void> {
    if (!messages[0]) return
    const { project, environment } = messages[0]
    if (describeUserAgent(userAgent).isBot || isIgnoredAgent(userAgent, config.projects[project]?.noise)) return
    admission.checkVisitRates(project, environment, address)
    if ((await Promise.all(messages.map(writer.add))).includes(false)) {
      const message = `Visits have named over ${NEW_RELEASES_PER_HOUR} new releases in an hour.`
      throw new HttpError(429, 'quota_exceeded', message, RETRY_SECONDS)
    }
  }

  const visitRoute = route({
    method: 'POST',
    path: '/api/projects/:project/visits',
    access: 'anyone',
    fromApps: true,
    summary: 'Count a visit, or further routes that it saw',
    description: 'The body may be labelled `text/plain`. Only sums are kept.',
    ownBody: messageSchema,
    status: 202,
    response: z.object({}),
    async handle({ ctx, project, reading }) {
      const source = sourceOf(ctx, reading)
      const { data: sent, error } = messageSchema.safeParse(await readJson(ctx.req, MAX_MESSAGE_BYTES, reading))
      if (error) throw new HttpError(400, 'invalid_body', describeProblem(error.issues[0]!))
      const visits = {
        project,
        environment: cleanName(String(sent.environment ?? '')) || 'production',
        release: cleanRelease(sent.release),
        started: sent.first ? 1 : 0,
        failed: 0,
        // Counts are divided by it, and PostgreSQL refuses a quotient that overflows.
        sampleRate: Number((sent.sampleRate ?? 1).toFixed(6)),
        routes: [...new Set(sent.routes?.map(cleanRoute))],
      }
      await count([visits], source)
      return {}
    },
  })

  return { count, routes: [visitRoute], expire: () => expireVisits(context), close: writer.drain }
}

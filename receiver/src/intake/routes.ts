import { MAX_BATCH_REPORTS, MAX_BODY_BYTES, type Receipt } from '@vue-witness/protocol'
import type Koa from 'koa'
import { z } from 'zod'
import { parseJson, readJson, type Reading } from '../platform/http/body.ts'
import { HttpError } from '../platform/http/errors.ts'
import { route, type Route } from '../platform/http/route.ts'
import type { Accept, Accepted, Source } from './accept.ts'
import { reportSchema } from './parse/schema.ts'

/** Call it before the body is read, since a beacon's connection may be gone afterwards, and its address with it. */
export function sourceOf(ctx: Koa.Context, { priority }: Reading): Source {
  return { address: ctx.ip, userAgent: ctx.get('user-agent'), priority }
}

const receiptSchema: z.ZodType<Receipt> = z.object({
  ids: z.array(z.string()).describe('The reports that are now counted, resends included'),
  refused: z.array(z.object({ index: z.number(), code: z.string(), message: z.string() })),
  record: z.array(z.string()).optional().describe('Those whose recording is wanted'),
})

export function intakeRoutes(accept: Accept): Route[] {
  async function receive(project: string, source: Source, body: unknown): Promise<Receipt> {
    const batch = Array.isArray(body) ? body : [body]
    if (batch.length > MAX_BATCH_REPORTS) {
      throw new HttpError(
        413,
        'batch_too_long',
        `A batch is limited to ${MAX_BATCH_REPORTS} reports, and this has ${batch.length}.`,
      )
    }
    const outcomes = await accept(project, batch, source)
    const accepted = outcomes.filter((outcome): outcome is Accepted => !(outcome instanceof HttpError))
    const refusals = outcomes.filter((outcome) => outcome instanceof HttpError)
    // With nothing stored the request as a whole has failed, and a refusal worth retrying matters most.
    if (accepted.length === 0 && refusals[0]) throw refusals.find((refusal) => refusal.retryAfterSeconds) ?? refusals[0]
    const refused = outcomes.flatMap((outcome, index) =>
      outcome instanceof HttpError ? [{ index, code: outcome.code, message: outcome.message }] : [],
    )
    const record = accepted.filter(({ needsRecording }) => needsRecording).map(({ id }) => id)
    return { ids: accepted.map(({ id }) => id), refused, ...(record.length > 0 && { record }) }
  }

  const intake = {
    path: '/api/projects/:project/reports',
    access: 'anyone',
    fromApps: true,
    status: 202,
    response: receiptSchema,
  } as const

  return [
    route({
      ...intake,
      method: 'POST',
      summary: 'Send a report, or a batch of them',
      description:
        'The body may be labelled `text/plain`. The answer follows the commit. A bad report never harms its batch.',
      ownBody: z.union([reportSchema, z.array(reportSchema).max(MAX_BATCH_REPORTS)]),
      handle: async ({ ctx, project, reading }) =>
        receive(project, sourceOf(ctx, reading), await readJson(ctx.req, MAX_BODY_BYTES, reading)),
    }),
    route({
      ...intake,
      method: 'GET',
      summary: 'Send a small report in the URL, as an image beacon does',
      description:
        'Give the report as JSON in `report`, or give its text fields as parameters: `?message=…&release=…`.',
      query: z.looseObject({
        report: z.string().optional(),
        message: z.string().optional(),
      }),
      handle: ({ ctx, project, query, reading }) =>
        receive(project, sourceOf(ctx, reading), query.report ? parseJson(query.report, 'report') : query),
    }),
  ]
}

import { formatBytes, MAX_BATCH_REPORTS, MAX_BODY_BYTES, type Report } from '@vue-witness/protocol'
import type Koa from 'koa'
import { z } from 'zod'
import { sum } from '../../collections/sum.ts'
import type { Accept, Accepted, Source } from '../../intake/accept.ts'
import { sourceOf } from '../../intake/routes.ts'
import type { VisitCounter } from '../../intake/visits/index.ts'
import type { Context } from '../../platform/context.ts'
import { decompress, parseBody, parseJson, type Reading } from '../../platform/http/body.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import { dsnPartsOf } from '../../projects/dsn.ts'
import { decodeText } from '../../text/decode.ts'
import { isFields, type Fields } from '../loose.ts'
import { toReport } from '../translate/report.ts'
import { parseEnvelope } from './envelope.ts'
import { checkKey, unknownDsn } from './key.ts'
import { createSessionReader, sessionsIn } from './sessions.ts'
import { askToStop, hasUnwanted } from './unwanted.ts'

/** Above the limit for events, so that a large attachment, which is dropped anyway, does not get its error refused. */
const MAX_ENVELOPE_BYTES = 4 * MAX_BODY_BYTES

const receiptSchema = z.object({ id: z.string().optional().describe('The report that is now counted') })

export function eventRoutes({ projects }: Context, accept: Accept, visits: VisitCounter): Route[] {
  const readSessions = createSessionReader()

  /** An SDK that is refused holds back its errors too, so sessions past a limit are dropped with no refusal. */
  async function countSessions(project: string, sessions: Fields[], source: Source): Promise<void> {
    try {
      await visits.count(
        sessions.map((item) => readSessions(project, item)),
        source,
      )
    } catch (error) {
      if (!(error instanceof HttpError)) throw error
    }
  }

  async function receive(project: string, reports: Report[], source: Source) {
    const outcomes = reports.length > 0 ? await accept(project, reports, source) : []
    const refusal = outcomes.find((outcome) => outcome instanceof HttpError)
    if (refusal) throw refusal
    return { id: (outcomes[0] as Accepted | undefined)?.id }
  }

  const forSdks = {
    method: 'POST',
    access: 'anyone',
    fromApps: true,
    response: receiptSchema,
    async findProject({ id }: { id: string }): Promise<string> {
      const project = await projects.find((name) => dsnPartsOf(name).id === id)
      if (!project) throw unknownDsn(id)
      return project
    },
  } as const

  return [
    route({
      ...forSdks,
      path: '/api/:id/envelope',
      summary: "Send an envelope, as Sentry's SDKs do",
      description:
        "The id and the key are those of the project's DSN. Events and sessions are taken, and other items dropped.",
      ownBody: 'application/x-sentry-envelope',
      async handle({ ctx, project, reading }) {
        const source = sourceOf(ctx, reading)
        const parse = (body: Buffer) => readEnvelope(body, ctx, project)
        const { reports, sessions, hasUnwantedItems } = await parseBody(ctx.req, MAX_ENVELOPE_BYTES, reading, parse)
        await countSessions(project, sessions, source)
        const receipt = await receive(project, reports, source)
        // Not on a refusal, where an SDK would heed it in place of `Retry-After`.
        if (hasUnwantedItems) askToStop(ctx)
        return receipt
      },
    }),
    route({
      ...forSdks,
      path: '/api/:id/store',
      summary: "Send one event, as Sentry's older SDKs do",
      ownBody: z.looseObject({}),
      async handle({ ctx, project, reading }) {
        checkKey(ctx, project)
        const source = sourceOf(ctx, reading)
        const parse = (body: Buffer): Report[] => parseEvents([unwrap(body, reading)]).map(toReport)
        return receive(project, await parseBody(ctx.req, MAX_BODY_BYTES, reading, parse), source)
      },
    }),
  ]
}

function readEnvelope(body: Buffer, ctx: Koa.Context, project: string) {
  const envelope = parseEnvelope(body)
  if (envelope instanceof HttpError) throw envelope
  checkKey(ctx, project, envelope.header.dsn)
  const events = parseEvents(envelope.items.flatMap(({ type, payload }) => (type === 'event' ? [payload] : [])))
  if (events.length === 1) events[0]!.event_id ??= envelope.header.event_id
  return { reports: events.map(toReport), sessions: sessionsIn(envelope), hasUnwantedItems: hasUnwanted(envelope) }
}

function parseEvents(payloads: Buffer[]): Fields[] {
  if (payloads.length > MAX_BATCH_REPORTS)
    throw new HttpError(413, 'batch_too_long', `An envelope is limited to ${MAX_BATCH_REPORTS} events.`)
  if (sum(payloads, ({ length }) => length) > MAX_BODY_BYTES)
    throw new HttpError(413, 'body_too_large', `An envelope's events are limited to ${formatBytes(MAX_BODY_BYTES)}.`)
  return payloads.map((payload) => {
    const event = parseJson(decodeText(payload), 'The event')
    if (!isFields(event)) throw new HttpError(400, 'invalid_report', 'The event must be a JSON object.')
    return event
  })
}

/** The oldest SDKs write an event in Base64, mostly deflated first, and no header says so. */
function unwrap(body: Buffer, reading: Reading): Buffer {
  const isBase64 = /^e[A-Za-z\d+/]{3}/.test(body.toString('latin1', 0, 4))
  const bytes = isBase64 ? Buffer.from(body.toString('latin1'), 'base64') : body
  const isDeflated = bytes.toString('latin1', 0, 1) === 'x'
  return isDeflated ? decompress(bytes, 'deflate', MAX_BODY_BYTES, reading) : bytes
}

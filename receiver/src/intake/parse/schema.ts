import { MAX_CALLS, type Report } from '@vue-witness/protocol'
import { z } from 'zod'
import { LEVELS } from '../../issues/issue.ts'
import type { MissingIn, None } from '../../platform/shapes.ts'

const MAX_COUNT = 1_000_000_000
const MAX_SENT_LINES = 21
export const REPORT_ID = /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i

// Senders in other languages write `null` for "none", and numbers for ids and versions.
const text = z.string().nullish()
const label = z.union([z.string(), z.number()], { error: 'expected a string or a number' })
// Apps set these unchecked, and they are sent with every later report of the page. So an odd value is never refused.
const appText = z.unknown().meta({ type: 'string' }).optional()
const fields = z.unknown().meta({ type: 'object' }).optional()
const time = label.nullish().describe('ISO 8601, RFC 2822, or seconds or milliseconds since the epoch')

const digits = z.string().regex(/^\d+$/).transform(Number)
const count = z.union([z.number(), digits], { error: 'expected a number' }).pipe(z.int().min(1).max(MAX_COUNT))

const level = z
  .string()
  .transform((value) =>
    value
      .trim()
      .toLowerCase()
      .replace(/^warn$/, 'warning'),
  )
  .pipe(z.enum(LEVELS))
  .describe(LEVELS.join(', '))

const flag = z.boolean().nullish()
const clues = z.object({
  aborted: flag,
  leaving: flag,
  offline: flag,
  translated: flag,
  recorded: flag,
  origins: z.array(z.string()).nullish(),
  loggedFrom: text,
})

const position = z.int().min(0).nullish()
const code = z.object({ firstLine: z.int().min(1), lines: firstOf(MAX_SENT_LINES, z.string()) })
const call = z.object({
  file: text,
  line: position,
  column: position,
  function: text,
  inApp: flag,
  code: code.nullish(),
})
const calls = firstOf(MAX_CALLS + 1, call).nullish()

/** Checking every item of a long list would take long. */
function firstOf<Item extends z.ZodType>(limit: number, item: Item) {
  return z.preprocess((list) => (Array.isArray(list) ? list.slice(0, limit) : list), z.array(item))
}

/** A report as apps send it. Unknown fields are dropped. */
export const reportSchema = z.object(
  {
    id: z.string().regex(REPORT_ID, { error: 'expected a UUID' }).nullish(),
    time,
    environment: label.nullish(),
    release: label.nullish(),
    level: level.nullish(),
    name: text,
    message: z.string({ error: ({ input }) => (input === undefined ? 'is required' : undefined) }),
    stack: text,
    calls,
    debugIds: fields,
    count: count.nullish(),
    location: text,
    userAgent: text,
    capture: text,
    user: z.object({ id: appText, name: appText, email: appText }).nullish(),
    route: z.object({ name: text, pattern: text, fullPath: text, params: fields, query: fields }).nullish(),
    component: z
      .object({ name: text, ancestors: z.array(z.string()).nullish(), props: fields, info: appText })
      .nullish(),
    request: z
      .object({
        method: text,
        url: text,
        route: text,
        operation: text,
        status: z.number().nullish(),
        reportId: text,
        fromPage: flag,
      })
      .nullish(),
    causes: z.array(z.object({ name: text, message: text, stack: text, calls })).nullish(),
    breadcrumbs: z.array(z.object({ type: appText, time, message: appText, data: fields })).nullish(),
    tags: fields,
    data: fields,
    fingerprint: z.union([label, z.array(label)], { error: 'expected a string or a list of strings' }).nullish(),
    relatedReportId: text,
    visit: text,
    clues: clues.nullish(),
  },
  { error: 'expected a report, which is an object with a message' },
)

export type SentReport = z.output<typeof reportSchema>

export type SchemaMatchesProtocol = None<
  MissingIn<SentReport, Report> | MissingIn<Report, SentReport> | Exclude<Report, z.input<typeof reportSchema>>
>

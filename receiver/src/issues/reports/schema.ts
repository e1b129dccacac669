import type { Report, StoredReport } from '@vue-witness/protocol'
import { z } from 'zod'
import type { MissingIn, None } from '../../platform/shapes.ts'
import { LEVELS } from '../issue.ts'

const text = z.string().nullable()
const optionalText = z.string().optional()
const fields = z.record(z.string(), z.unknown())

const markSchema = z.object({ line: z.number(), from: z.number(), to: z.number() })

const frameSchema = z.object({
  file: text,
  line: z.number().nullable(),
  column: z.number().nullable(),
  function: text,
  inApp: z.boolean(),
  code: z
    .object({ firstLine: z.number(), lines: z.array(z.string()), marks: z.array(markSchema).optional() })
    .nullable(),
  unmapped: text,
})

/** A report as the API gives it. */
export const storedReportSchema = z.object({
  id: z.string(),
  issueId: z.number(),
  project: z.string(),
  environment: z.string(),
  release: text,
  time: z.iso.datetime(),
  receivedAt: z.iso.datetime(),
  level: z.enum(LEVELS),
  name: text,
  message: z.string(),
  stack: text,
  count: z.number(),
  location: text,
  userAgent: text,
  browser: text,
  os: text,
  capture: text,
  user: z.object({ id: optionalText, name: optionalText, email: optionalText }).nullable(),
  route: z
    .object({
      name: optionalText,
      pattern: optionalText,
      fullPath: z.string(),
      params: fields.optional(),
      query: fields.optional(),
    })
    .nullable(),
  component: z
    .object({
      name: optionalText,
      ancestors: z.array(z.string()).optional(),
      props: fields.optional(),
      info: optionalText,
      hook: optionalText,
    })
    .nullable(),
  request: z
    .object({
      method: optionalText,
      url: optionalText,
      route: optionalText,
      operation: optionalText.describe('Which operation it asked for, where one endpoint serves many'),
      status: z.number().optional(),
      reportId: optionalText.describe("In a page: the server's report of this failure"),
      fromPage: z.boolean().optional().describe('On a server: a browser sent the request'),
    })
    .nullable(),
  breadcrumbs: z.array(
    z.object({ type: z.string(), time: optionalText, message: z.string(), data: fields.optional() }),
  ),
  tags: z.record(z.string(), z.string()),
  data: fields,
  fingerprint: z.array(z.string()).nullable(),
  relatedReportId: text,
  truncated: z.array(z.string()),
  finding: z.object({ text: z.string(), expression: z.string() }).nullable(),
  frames: z.array(frameSchema),
  causes: z.array(z.object({ name: text, message: z.string(), stack: text, frames: z.array(frameSchema) })),
  explanation: text,
}) satisfies z.ZodType<StoredReport>

type Described = z.output<typeof storedReportSchema>

/**
 * Fails to compile if the schema and `StoredReport` differ, or if a field that apps can send is not stored. Fields that
 * serve only for grouping, counting or resolving frames are exempt.
 */
export type SchemaMatchesProtocol = None<
  | MissingIn<Described, StoredReport>
  | MissingIn<StoredReport, Described>
  | Exclude<MissingIn<StoredReport, Omit<Report, 'clues' | 'debugIds' | 'visit'>>, `${'' | 'causes.'}calls${string}`>
>

import {
  NOISE_KINDS,
  type Issue,
  type IssueChart,
  type IssueCounts,
  type IssueDetails,
  type IssueList,
  type ReportList,
} from '@vue-witness/protocol'
import { z } from 'zod'
import { changeSchema, propMismatchSchema } from './change/schemas.ts'
import { LEVELS } from './issue.ts'
import { storedReportSchema } from './reports/schema.ts'
import { cameFromSchema, reproductionSchema } from './reproduction/schemas.ts'

const text = z.string().nullable()
const time = z.iso.datetime()
export const splitSchema = z.array(z.object({ value: z.string(), count: z.number() }))

export const statusSchema = z.enum(['open', 'resolved', 'ignored'])

export const untilSchema = z.object({ time: time.nullable(), count: z.number().nullable() }).nullable()

export const issueSchema = z.object({
  id: z.number(),
  project: z.string(),
  environment: z.string(),
  title: z.string(),
  finding: text.describe("What went wrong, in the names of the app's source"),
  kind: z.enum(['error', 'chunk-load', 'script-error']),
  noise: z.enum(NOISE_KINDS).nullable().describe('Set while all its reports are noise, which alerts no one'),
  level: z.enum(LEVELS),
  status: statusSchema,
  until: untilSchema.describe('While it is ignored: the time, or the number of further reports, that opens it again'),
  assignee: text.describe('A mail address'),
  file: text,
  line: z.number().nullable(),
  function: text,
  count: z.number(),
  users: z.number().describe('The people whom the app has named'),
  anonymousVisits: z.number().describe('The loads of a page that met it with no user'),
  firstSeen: time,
  lastSeen: time,
  firstRelease: text,
  lastRelease: text,
  groupingVersion: z.number(),
}) satisfies z.ZodType<Issue>

export const issueListSchema: z.ZodType<IssueList> = z.object({
  issues: z.array(
    issueSchema.extend({
      returnedAt: time.nullable(),
      sparkline: z.array(z.number()).describe('Reports in each of the last 24 hours, oldest first'),
    }),
  ),
  next: text.describe('The `cursor` of the next page'),
})

export const issueCountsSchema: z.ZodType<IssueCounts> = z.record(statusSchema, z.number())

export const issueDetailsSchema: z.ZodType<IssueDetails> = issueSchema.extend({
  returnedAt: time.nullable(),
  resolvedAt: time.nullable(),
  fixedIn: text,
  fixedInNext: z.boolean(),
  fixedAfter: text.describe('With `fixedInNext`: the last release without the fix'),
  fix: z
    .object({
      release: text,
      visits: z.int().describe('Those since the fix that could have met the fault'),
      routes: z.array(z.string()),
      expected: z.int().describe('How many of them would have met it before'),
      verdict: z.enum(['holds', 'unknown']),
    })
    .nullable()
    .describe('While it is resolved, unless the next release is still awaited'),
  ticketUrl: text.describe("The project's `trackerUrl`, filled in"),
  splits: z.object({ release: splitSchema, browser: splitSchema, os: splitSchema, page: splitSchema }),
  newestReport: storedReportSchema.nullable(),
  change: changeSchema.nullable().describe('The likeliest change in the release in which the issue began or returned'),
  propMismatch: propMismatchSchema.nullable().describe('The props on which the component and its parent disagree'),
  cameFrom: cameFromSchema.nullable().describe("The recorded answer from which the finding's value came"),
  reproduction: reproductionSchema,
  linkedIssues: z
    .array(z.object({ side: z.enum(['server', 'page']), issue: issueSchema }))
    .describe('The other side of its failed requests'),
})

export const issueChartSchema: z.ZodType<IssueChart> = z.object({
  start: time,
  stepHours: z.number(),
  counts: z.array(z.number()),
})

export const reportListSchema: z.ZodType<ReportList> = z.object({
  reports: z.array(z.object({ id: z.string(), receivedAt: time, release: text })),
})

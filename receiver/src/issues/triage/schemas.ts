import {
  MAX_ISSUES_PER_REQUEST,
  MAX_MERGED_AT_ONCE,
  MAX_NOTE_LENGTH,
  type HistoryEntry,
  type IssueChange,
  type IssueHistory,
  type TagSplits,
} from '@vue-witness/protocol'
import { z } from 'zod'
import { cleanName, storable } from '../../text/clean.ts'
import { splitSchema, statusSchema, untilSchema } from '../schemas.ts'

const MAX_ADDRESS_LENGTH = 254
const MAX_IGNORED_REPORTS = 1e9

const idsSchema = (most: number) => z.array(z.number().int().min(1)).min(1).max(most)

const assigneeSchema = z
  .string()
  .trim()
  .toLowerCase()
  .max(MAX_ADDRESS_LENGTH)
  // Nothing that a mailer would read as a second address, or as a name.
  .regex(/^[^\s\p{C}@<>()[\]\\,;:"]+@[^\s\p{C}@<>()[\]\\,;:"]+$/u, { error: 'expected one mail address, or null' })

const limitsSchema = z
  .strictObject({
    time: z.iso
      .datetime({ offset: true, error: 'expected a time in ISO 8601, such as 2026-03-01T09:00:00Z' })
      .transform((time) => Date.parse(time))
      .nullish(),
    count: z.number().int().min(1).max(MAX_IGNORED_REPORTS).nullish().describe('Further reports'),
  })
  .refine(({ time, count }) => time != null || count != null, { error: 'expected a time, a count or both' })

const fixedInNextSchema = z
  .literal([true, false, 'auto'])
  .optional()
  .describe(
    'The fix is in the next release to go live. With "auto", it is in the one after the last that had the fault',
  )

export const changeSchema = z
  .object({
    ids: idsSchema(MAX_ISSUES_PER_REQUEST),
    status: statusSchema.optional(),
    fixedIn: z
      .string()
      .transform(cleanName)
      .pipe(z.string().min(1, { error: 'expected the name of a release' }))
      .optional()
      .describe(
        'The release that has the fix; it need not exist yet. Defaults to the live one. With no status, the issues must be resolved already',
      ),
    fixedInNext: fixedInNextSchema,
    until: limitsSchema.nullish().describe('The issues open again, and alert, at whichever comes first'),
    assignee: assigneeSchema.nullish().describe('A mail address, or `null` for no one'),
  })
  .refine(({ status, fixedIn, assignee }) => [status, fixedIn, assignee].some((given) => given !== undefined), {
    path: ['status'],
    error: 'expected "open", "resolved" or "ignored", unless there is an assignee or fixedIn',
  })
  .refine(({ status = 'resolved', fixedIn }) => status === 'resolved' || fixedIn === undefined, {
    path: ['fixedIn'],
    error: 'goes only with the status "resolved"',
  })
  .refine(({ status, fixedIn, fixedInNext }) => !fixedInNext || (status === 'resolved' && fixedIn === undefined), {
    path: ['fixedInNext'],
    error: 'goes only with the status "resolved", and without fixedIn',
  })
  .refine(({ status, until }) => status === 'ignored' || !until, {
    path: ['until'],
    error: 'goes only with the status "ignored"',
  })

const decisionSchema = z.object({
  status: statusSchema,
  resolvedAt: z.iso.datetime().nullable(),
  fixedIn: z.string().overwrite(cleanName).nullable(),
  fixedInNext: z.boolean(),
  fixedAfter: z.string().overwrite(cleanName).nullable(),
  until: z
    .object({ time: z.iso.datetime().nullable(), count: z.int().min(0).max(MAX_IGNORED_REPORTS).nullable() })
    .nullable(),
  assignee: assigneeSchema.nullable(),
})

const possibleDecision = decisionSchema.refine(
  ({ status, resolvedAt, fixedIn, fixedInNext, fixedAfter, until }) =>
    (status === 'resolved' ? resolvedAt : !(resolvedAt || fixedIn || fixedInNext || fixedAfter)) &&
    (status === 'ignored' || !until),
  { error: 'expected what PATCH /api/issues has answered' },
)

export const changesSchema: z.ZodType<IssueChange[]> = z
  .array(z.object({ id: z.int().min(1), before: possibleDecision, after: decisionSchema }))
  .max(MAX_ISSUES_PER_REQUEST)

export const mergeSchema = z.object({ ids: idsSchema(MAX_MERGED_AT_ONCE) })

export const noteTextSchema = z
  .string()
  .trim()
  .min(1, { error: 'expected some text' })
  .max(MAX_NOTE_LENGTH)
  .overwrite(storable)

const text = z.string().nullable()
const entry = z.object({
  id: z.number(),
  time: z.iso.datetime(),
  by: text.describe("A member's name or a token's, or `null` for the receiver"),
  memberId: z.number().nullable(),
})

export const entrySchema: z.ZodType<HistoryEntry> = z.discriminatedUnion('type', [
  entry.extend({ type: z.literal('note'), text: z.string(), key: z.string().optional() }),
  entry.extend({ type: z.literal('resolved'), fixedIn: text, fixedInNext: z.boolean(), fixedAfter: text.optional() }),
  entry.extend({ type: z.literal('ignored'), until: untilSchema }),
  entry.extend({ type: z.literal('reopened') }),
  entry.extend({ type: z.literal('assigned'), assignee: text }),
  entry.extend({
    type: z.literal('merged'),
    issueId: z.number(),
    title: z.string(),
    finding: text.optional(),
    file: text.optional(),
  }),
  entry.extend({
    type: z.literal('returned'),
    wasIgnored: z.boolean(),
    release: text.optional(),
    reportId: z.string().optional(),
    isRollback: z.boolean().optional(),
  }),
])

export const historySchema: z.ZodType<IssueHistory> = z.object({ entries: z.array(entrySchema), next: text })

export const tagSplitsSchema: z.ZodType<TagSplits> = z.object({
  tags: z.array(z.object({ key: z.string(), values: splitSchema })),
})

import { STEP_ACTIONS, type CameFrom, type Recording, type Reproduction } from '@vue-witness/protocol'
import { z } from 'zod'

const MAX_EVENTS = 2000
const MAX_WINDOW_SIZE = 10_000

// Anyone can post a recording, and a developer will run the test that is made of it. So whatever is more than data
// there, such as a selector or a key, must have one of a few forms.

/** After an origin, its slash keeps it from leading to another host. */
const path = z.string().regex(/^\/[!-~]*$/)
const label = z.string().max(1000)
const storage = z.array(z.tuple([z.string(), z.string()]))

const locator = z.object({
  testId: label.optional(),
  role: label.optional(),
  name: label.optional(),
  css: z
    .string()
    .regex(/^[\w .-]{1,300}$/)
    .optional(),
  index: z.int().min(0).optional().catch(undefined),
})
const step = z.discriminatedUnion('action', [
  z.object({ action: z.enum(STEP_ACTIONS).extract(['click', 'dblclick', 'rightclick', 'hover']), locator }),
  z.object({
    action: z.literal('fill'),
    locator,
    value: z.string().optional(),
  }),
  z.object({ action: z.literal('select'), locator, value: z.string().regex(/^-?\d{1,5}$/) }),
  z.object({ action: z.literal('press'), value: z.string().regex(/^[A-Z][a-zA-Z]{1,10}$/) }),
  z.object({ action: z.literal('scroll'), locator: locator.optional() }),
  z.object({ action: z.literal('navigate'), value: path }),
])
const answer = z.object({
  method: z.string().regex(/^[A-Z]{1,10}$/),
  url: path,
  operation: label.optional(),
  status: z.int().min(0).max(599).optional(),
  body: z.string().optional(),
  requestId: z
    .string()
    .regex(/^[\w.:-]{1,99}$/)
    .optional(),
})

export const recordingSchema: z.ZodType<Recording> = z.object({
  url: path,
  width: z.int().min(0).max(MAX_WINDOW_SIZE),
  height: z.int().min(0).max(MAX_WINDOW_SIZE),
  locale: z
    .string()
    .regex(/^[a-z]{2,3}(-\w{2,8}){0,2}$/i)
    .catch('en-US'),
  cookies: z.array(z.string()),
  localStorage: storage,
  sessionStorage: storage,
  events: z.array(z.union([step, answer])).max(MAX_EVENTS),
  message: z.string(),
  delay: z.number(),
  isCut: z.boolean().optional(),
})

export const cameFromSchema: z.ZodType<CameFrom> = z.object({
  method: z.string(),
  url: z.string(),
  path: z.string().describe('The field within the answer; empty for the whole answer'),
  is: z.string().describe('`missing`, `null`, or the kind of value that it is'),
  similar: z.array(z.string()).describe('The fields beside a missing one that have a similar name'),
  status: z.number(),
  requestId: z.string().nullable(),
  shape: z.array(z.string()).describe('What lies on the way to the field'),
})

export const reproductionSchema: z.ZodType<Reproduction> = z.object({
  reason: z.string().nullable().describe('Why the issue has no test'),
  isCut: z.boolean().describe('The visit passed a limit of the recording'),
})

import { CHANGE_REASONS, type Change, type PropMismatch } from '@vue-witness/protocol'
import { z } from 'zod'

const text = z.string().nullable()

const partSchema = z.object({
  file: z.string(),
  name: text.describe("A function's name, or `template`"),
  reason: z.enum(CHANGE_REASONS).optional().describe('Why it is shown'),
  diff: text.optional(),
  omittedLines: z.number().optional(),
})

export const changeSchema: z.ZodType<Change> = partSchema.extend({
  release: z.string(),
  previousRelease: z.string(),
  diff: text.describe('A unified diff, or null if nothing that matters has changed'),
  omittedLines: z.number(),
  expression: z.string().optional().describe('The value that was missing'),
  others: z.array(partSchema).describe('The less likely changes'),
})

export const propMismatchSchema: z.ZodType<PropMismatch> = z.object({
  file: z.string(),
  missing: z.array(z.string()).describe('Declared, and not passed'),
  undeclared: z.array(z.string()).describe('Passed, and not declared'),
  parent: z.object({ file: z.string(), line: z.number(), lines: z.array(z.string()) }),
})

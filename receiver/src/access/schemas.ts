import { ROLES, type Member, type Teammate } from '@vue-witness/protocol'
import { z } from 'zod'
import { cleanName } from '../text/clean.ts'

export const MAX_SIGN_IN_BYTES = 4096

/** Checked before its case is folded, which would turn some other letters into ASCII. */
export const emailSchema = z
  .string()
  .trim()
  .max(200)
  .regex(z.regexes.html5Email, { error: 'must be an email address' })
  .toLowerCase()

export const rolesSchema = z.record(z.string(), z.enum(ROLES)).describe('By project')

export const nameSchema = z
  .string()
  .transform(cleanName)
  .pipe(z.string().min(1, { error: 'must not be empty' }))

export const teammateSchema = z.object({
  id: z.number(),
  name: z.string(),
  email: z.string(),
}) satisfies z.ZodType<Teammate>

export const memberSchema: z.ZodType<Member> = teammateSchema.extend({
  isAdmin: z.boolean(),
  roles: rolesSchema,
  state: z.enum(['invited', 'active', 'disabled']),
  hasPassword: z.boolean(),
  hasSingleSignOn: z.boolean(),
  signedInAt: z.iso.datetime().nullable(),
  linkExpiresAt: z.iso.datetime().nullable().describe('When their unused link stops working'),
})

/** Parses an id from a path. Invalid text gives 0, which matches no row. */
export function idIn(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : 0
}

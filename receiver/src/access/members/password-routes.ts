import { MIN_PASSWORD_LENGTH, type Invitee } from '@vue-witness/protocol'
import type Koa from 'koa'
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { PassRow } from '../../platform/storage/tables/access.ts'
import type { Passes } from '../passes.ts'
import { MAX_SIGN_IN_BYTES, nameSchema } from '../schemas.ts'
import type { Sessions } from '../sessions.ts'
import { endPasses } from './change.ts'
import { isPasswordCurrent, type PasswordCheck } from './password-check.ts'
import type { Passwords } from './passwords.ts'
import { findMember } from './stored.ts'
import { setWayInByLink } from './ways-in.ts'

const passwordSchema = z
  .string()
  .min(MIN_PASSWORD_LENGTH, { error: `must have ${MIN_PASSWORD_LENGTH} characters or more` })

const inviteeSchema: z.ZodType<Invitee> = z.object({ name: z.string(), email: z.string(), isNew: z.boolean() })

interface Dependencies {
  passes: Passes
  sessions: Sessions
  passwords: Passwords
  checkPassword: PasswordCheck
}

/** The ways to set a password. An invitation's code goes in the body, to keep it out of proxies' logs. */
export function passwordRoutes(
  { store }: Context,
  { passes, sessions, passwords, checkPassword }: Dependencies,
): Route[] {
  async function findInvitation(code: string): Promise<PassRow> {
    return (await passes.find('invitation', code)) ?? refuseSpentLink()
  }

  /** `save` gives the member's id, or throws if the right to set the password has gone meanwhile. */
  async function setPassword(
    ctx: Koa.Context,
    password: string,
    save: (tx: Db, hash: string) => Promise<number>,
  ): Promise<void> {
    const hash = await passwords.hash(password)
    await sessions.open(ctx, (tx, announce) => {
      announce({ type: 'access' })
      return save(tx, hash)
    })
  }

  const invitation = { path: '/api/invitation', access: 'anyone', maxBodyBytes: MAX_SIGN_IN_BYTES } as const
  return [
    route({
      ...invitation,
      method: 'POST',
      summary: 'Tell whom an invitation is for, without using it',
      body: z.object({ code: z.string() }),
      response: inviteeSchema,
      async handle({ body }) {
        const { name, email, state } = (await findMember(store.db, (await findInvitation(body.code)).member_id!))!
        return { name, email, isNew: state === 'invited' }
      },
    }),
    route({
      ...invitation,
      method: 'PUT',
      summary: 'Use an invitation to set a password, and sign in',
      body: z.object({ code: z.string(), password: passwordSchema, name: nameSchema.optional() }),
      status: 204,
      async handle({ ctx, body: { code, password, name } }) {
        const pass = await findInvitation(code)
        await setPassword(ctx, password, async (tx, password_hash) => {
          if (!(await passes.spend(tx, pass))) refuseSpentLink()
          if (name) await tx.updateTable('members').set({ name }).where('id', '=', pass.member_id).execute()
          await setWayInByLink(tx, pass.member_id!, { password_hash })
          return pass.member_id!
        })
      },
    }),
    route({
      method: 'PUT',
      path: '/api/password',
      access: 'member',
      summary: 'Change your password, and end your other sessions',
      body: z.object({ current: z.string(), password: passwordSchema }),
      maxBodyBytes: MAX_SIGN_IN_BYTES,
      status: 204,
      async handle({ ctx, caller, body: { current, password } }) {
        if (!caller.member)
          throw new HttpError(409, 'no_password', 'The admin token is no member, and has no password.')
        const member = (await checkPassword(caller.member.email, current, ctx.ip)) ?? refuseWrongPassword()
        await setPassword(ctx, password, async (tx, password_hash) => {
          if (!(await isPasswordCurrent(tx, member))) refuseWrongPassword()
          await tx.updateTable('members').set({ password_hash }).where('id', '=', member.id).execute()
          // Whoever knew the old password is signed out.
          await endPasses(tx, member.id)
          return member.id
        })
      },
    }),
  ]
}

function refuseSpentLink(): never {
  throw new HttpError(410, 'link_spent', 'This link has been used, or has expired. Ask an admin for a new one.')
}

function refuseWrongPassword(): never {
  throw new HttpError(403, 'wrong_password', 'That is not your current password.')
}

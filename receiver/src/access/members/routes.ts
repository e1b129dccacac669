import { ROLES, type Invitation, type Member, type Role } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError, unknownProject } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { Db } from '../../platform/storage/store.ts'
import { teammatesIn } from '../../platform/storage/teammates.ts'
import { toIso } from '../../time/units.ts'
import { LIFETIMES, type Passes } from '../passes.ts'
import { emailSchema, idIn, memberSchema, nameSchema, rolesSchema, teammateSchema } from '../schemas.ts'
import { addMember, changeMember, endInvitations } from './change.ts'
import { findMember, listMembers } from './stored.ts'

const invitationSchema: z.ZodType<Invitation> = z.object({ url: z.string(), expiresAt: z.iso.datetime() })

const roleChangesSchema = z
  .record(z.string(), z.enum(ROLES).nullable())
  .describe('Changes the roles in these projects alone. `null` takes one away')

export function memberRoutes({ store, projects, publicUrl, now }: Context, passes: Passes): Route[] {
  /** Checks admin rights again inside the transaction, or two admins could demote each other at once and leave none. */
  function writeAsAdmin<Result>({ member }: Caller, work: (tx: Db) => Promise<Result>): Promise<Result> {
    return store.write(async (tx, announce) => {
      const current = member && (await findMember(tx, member.id))
      if (current && (!current.isAdmin || current.state === 'disabled'))
        throw new HttpError(403, 'forbidden', 'You are no longer an admin.')
      announce({ type: 'access' })
      return work(tx)
    })
  }

  /** `held` is the member's current roles, which stay valid even if their project has left the config file. */
  async function checkProjects(tx: Db, roles: Member['roles'], held: Member['roles'] = {}): Promise<void> {
    const known = [...(await projects.names(tx)), ...Object.keys(held)]
    const unknown = Object.keys(roles).find((project) => !known.includes(project))
    if (unknown !== undefined) throw unknownProject(unknown)
  }

  async function invite(tx: Db, id: number, by: Caller): Promise<Invitation> {
    await endInvitations(tx, id)
    const code = await passes.grant(tx, 'invitation', id, by.member?.id)
    return { url: `${publicUrl()}/#/invitation?code=${code}`, expiresAt: toIso(now() + LIFETIMES.invitation) }
  }

  return [
    route({
      method: 'GET',
      path: '/api/members',
      access: 'admin',
      summary: 'List the members, oldest first',
      response: z.object({ members: z.array(memberSchema) }),
      handle: async () => ({ members: await listMembers(store.db) }),
    }),
    route({
      method: 'POST',
      path: '/api/members',
      access: 'admin',
      summary: 'Invite a member',
      description: 'No mail is sent: pass the link on yourself.',
      body: z.strictObject({
        email: emailSchema,
        name: nameSchema.optional().describe('Defaults to the start of the email'),
        isAdmin: z.boolean().default(false),
        roles: rolesSchema.default({}),
      }),
      status: 201,
      response: z.object({ member: memberSchema, invitation: invitationSchema }),
      handle: ({ caller, body: { email, name = email.split('@')[0]!, isAdmin, roles } }) =>
        writeAsAdmin(caller, async (tx) => {
          await checkProjects(tx, roles)
          const id = await addMember(
            tx,
            { email, name, is_admin: Number(isAdmin), is_invited: 1, created_at: now() },
            roles,
          )
          return { member: await requireMember(tx, id), invitation: await invite(tx, id, caller) }
        }),
    }),
    route({
      method: 'PATCH',
      path: '/api/members/:id',
      access: 'admin',
      summary: 'Change or disable a member',
      description: 'Only what is given changes. Disabling ends their sessions, links, tokens and live feed.',
      body: z
        .strictObject({
          email: emailSchema,
          name: nameSchema,
          isAdmin: z.boolean(),
          roles: rolesSchema.describe('Replaces all of their roles'),
          roleChanges: roleChangesSchema,
          isDisabled: z.boolean(),
        })
        .partial(),
      response: memberSchema,
      handle: ({ caller, params, body: { roleChanges, ...body } }) =>
        writeAsAdmin(caller, async (tx) => {
          const member = await requireMember(tx, params.id)
          if (member.id === caller.member?.id && (body.isDisabled || body.isAdmin === false))
            throw new HttpError(409, 'own_access', "You can't demote or disable yourself. Another admin can.")
          const roles = withChanges(body.roles ?? member.roles, roleChanges)
          await checkProjects(tx, roles, member.roles)
          await changeMember(tx, member, { ...body, roles }, now())
          return requireMember(tx, member.id)
        }),
    }),
    route({
      method: 'POST',
      path: '/api/members/:id/invitation',
      access: 'admin',
      summary: 'Make a link that gives a member a new way in',
      description: 'It replaces any earlier link. Nothing else changes until it is used.',
      status: 201,
      response: invitationSchema,
      handle: ({ caller, params }) =>
        writeAsAdmin(caller, async (tx) => {
          const { id, name, state } = await requireMember(tx, params.id)
          if (state === 'disabled')
            throw new HttpError(409, 'member_disabled', `${name} is disabled. Enable them first.`)
          return invite(tx, id, caller)
        }),
    }),
    route({
      method: 'GET',
      path: '/api/projects/:project/members',
      access: 'read',
      summary: 'List the members who can see a project',
      response: z.object({ members: z.array(teammateSchema) }),
      handle: async ({ params }) => ({ members: await teammatesIn(store.db, params.project) }),
    }),
  ]
}

function withChanges(roles: Member['roles'], changes: Record<string, Role | null> = {}): Member['roles'] {
  const entries = Object.entries({ ...roles, ...changes })
  return Object.fromEntries(entries.filter((entry): entry is [string, Role] => entry[1] !== null))
}

async function requireMember(db: Db, id: number | string): Promise<Member> {
  const member = await findMember(db, idIn(String(id)))
  if (!member) throw new HttpError(404, 'unknown_member', `There is no member ${id}.`)
  return member
}

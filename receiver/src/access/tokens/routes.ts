import { ACCESS_SCOPES, type ApiToken } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { Db } from '../../platform/storage/store.ts'
import { toIso } from '../../time/units.ts'
import { idIn, nameSchema, teammateSchema } from '../schemas.ts'
import { digestOf, grantOf, newToken } from './stored.ts'

const MAX_TOKENS_PER_OWNER = 200
const MAX_PROJECTS_PER_TOKEN = 1000

const distinct = <Item>(items: Item[]): Item[] => [...new Set(items)]

const newTokenSchema = z.strictObject({
  name: nameSchema,
  scopes: z.array(z.enum(ACCESS_SCOPES)).min(1).transform(distinct),
  projects: z
    .array(z.string())
    .min(1, { error: 'must name a project. For all projects, leave it out' })
    .max(MAX_PROJECTS_PER_TOKEN)
    .transform(distinct)
    .nullish()
    .describe('Without it, the token has every project that its owner has, now and later'),
  expiresAt: z.iso.datetime({ offset: true }).transform(Date.parse).nullish(),
})

const tokenSchema = z.object({
  id: z.number(),
  name: z.string(),
  scopes: z.array(z.enum(ACCESS_SCOPES)),
  projects: z.array(z.string()).nullable(),
  owner: teammateSchema.nullable(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
  lastUsedAt: z.iso.datetime().nullable(),
}) satisfies z.ZodType<ApiToken>

export function tokenRoutes({ store, now }: Context): Route[] {
  return [
    route({
      method: 'POST',
      path: '/api/tokens',
      access: 'member',
      summary: 'Make a token',
      description: 'The token is shown only in this answer. It never does more than its owner may at the time.',
      body: newTokenSchema,
      status: 201,
      response: z.object({ id: z.number(), token: z.string() }),
      async handle({ caller, permit, body: { name, scopes, projects, expiresAt } }) {
        for (const scope of scopes) {
          await permit(scope, projects ?? [])
          if (caller.scopes[scope]?.length === 0)
            throw new HttpError(403, 'forbidden', `Your roles give you the scope "${scope}" in no project.`)
        }
        if ((expiresAt ?? Infinity) <= now()) throw new HttpError(400, 'invalid_body', 'expiresAt: is in the past')
        const token = newToken()
        const row = {
          digest: digestOf(token),
          name,
          scopes: JSON.stringify(scopes),
          projects: projects ? JSON.stringify(projects) : null,
          member_id: caller.member?.id ?? null,
          created_at: now(),
          expires_at: expiresAt ?? null,
        }
        return store.write(async (tx, announce) => {
          announce({ type: 'access' })
          await checkTokenLimit(tx, row.member_id)
          const { id } = await tx.insertInto('tokens').values(row).returning('id').executeTakeFirstOrThrow()
          return { id, token }
        })
      },
    }),
    route({
      method: 'GET',
      path: '/api/tokens',
      access: 'member',
      summary: 'List your tokens, newest first',
      description: "An admin gets everyone's.",
      response: z.object({ tokens: z.array(tokenSchema) }),
      handle: async ({ caller }) => ({ tokens: await listTokens(store.db, caller) }),
    }),
    route({
      method: 'DELETE',
      path: '/api/tokens/:id',
      access: 'member',
      summary: 'Revoke a token',
      description: "An admin may revoke anyone's.",
      status: 204,
      handle: ({ caller, params: { id } }) =>
        store.write(async (tx, announce) => {
          const { numDeletedRows } = await tx
            .deleteFrom('tokens')
            .where('id', '=', idIn(id))
            .$if(!caller.isAdmin, (query) => query.where('member_id', '=', caller.member!.id))
            .executeTakeFirstOrThrow()
          if (numDeletedRows === 0n) throw new HttpError(404, 'unknown_token', `There is no token ${id}.`)
          announce({ type: 'access' })
        }),
    }),
  ]
}

async function checkTokenLimit(tx: Db, owner: number | null): Promise<void> {
  const owned = await tx
    .selectFrom('tokens')
    .select('id')
    .where('member_id', owner === null ? 'is' : '=', owner)
    .execute()
  if (owned.length >= MAX_TOKENS_PER_OWNER)
    throw new HttpError(409, 'too_many', `You have ${owned.length} tokens, which is the most. Revoke one first.`)
}

async function listTokens(db: Db, { isAdmin, member }: Caller): Promise<ApiToken[]> {
  const rows = await db
    .selectFrom('tokens')
    .leftJoin('members', 'members.id', 'tokens.member_id')
    .selectAll('tokens')
    .select(['members.name as owner_name', 'members.email as owner_email'])
    .$if(!isAdmin, (query) => query.where('member_id', '=', member!.id))
    .orderBy('tokens.id', 'desc')
    .execute()
  return rows.map((row) => ({
    id: row.id,
    ...grantOf(row),
    owner: row.member_id === null ? null : { id: row.member_id, name: row.owner_name!, email: row.owner_email! },
    createdAt: toIso(row.created_at),
    expiresAt: row.expires_at === null ? null : toIso(row.expires_at),
    lastUsedAt: row.used_at === null ? null : toIso(row.used_at),
  }))
}

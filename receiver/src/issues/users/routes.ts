import type { KnownUser, UserReports } from '@vue-witness/protocol'
import { z } from 'zod'
import { route, type Route } from '../../platform/http/route.ts'
import type { Store } from '../../platform/storage/store.ts'
import { filtersSchema } from '../filters.ts'
import { storedReportSchema } from '../reports/schema.ts'
import { issueSchema } from '../schemas.ts'
import { searchUsers } from './find.ts'
import { readStory, storyQuerySchema } from './story.ts'

const texts = z.array(z.string())

const userSchema = z.object({
  key: z.string().describe('What to put in a path for this user'),
  id: z.string().nullable(),
  addresses: texts,
  sharedAddresses: texts.describe('Those that another id has too'),
  names: texts,
}) satisfies z.ZodType<KnownUser>

const { id, issueId, time, environment, release, level, name, message, count, location, browser, os, breadcrumbs } =
  storedReportSchema.shape

const userReportsSchema: z.ZodType<UserReports> = z.object({
  user: userSchema.nullable(),
  candidates: z.array(userSchema).describe('The ids that share this address. `reports` then has only those with no id'),
  reports: z.array(
    z.object({
      id,
      issueId,
      time,
      environment,
      release,
      level,
      name,
      message,
      count,
      location,
      browser,
      os,
      breadcrumbs,
    }),
  ),
  next: z.string().nullable().describe('The `cursor` of the next page'),
  notKept: z.array(z.object({ issueId, release, time })).describe('What they met, where no report of it is kept'),
  issues: z.array(issueSchema),
  totals: z.object({ reports: z.number(), issues: z.number() }),
})

export function userRoutes(store: Store): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/projects/:project/users',
      access: 'read',
      summary: 'Find users',
      query: z.object({
        search: filtersSchema.shape.user
          .unwrap()
          .describe("An id, an address, whole words of a name, or a report's id"),
      }),
      response: z.object({ users: z.array(userSchema) }),
      handle: async ({ project, query }) => ({ users: await searchUsers(store, project, query.search) }),
    }),
    route({
      method: 'GET',
      path: '/api/projects/:project/users/:id/reports',
      access: 'read',
      summary: "List a user's kept reports, newest first",
      description: "`id` is the user's id or mail address. For a user who is not known, the list is empty.",
      query: storyQuerySchema,
      response: userReportsSchema,
      handle: ({ project, params, query }) => readStory(store.scan, project, params.id, query),
    }),
  ]
}

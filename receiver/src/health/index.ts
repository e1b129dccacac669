import { CHART_PERIODS } from '@vue-witness/protocol'
import { z } from 'zod'
import { wholeNumber } from '../platform/config/values.ts'
import type { Context } from '../platform/context.ts'
import { limitSchema } from '../platform/http/paging.ts'
import { route } from '../platform/http/route.ts'
import type { Part } from '../platform/part.ts'
import { parseReleaseId, refuseRelease } from '../releases/ids.ts'
import { nameSchema } from '../releases/schemas.ts'
import { readAdoption } from './adoption.ts'
import { listReleases, readRelease } from './list.ts'
import { adoptionSchema, releaseDetailSchema, releaseListSchema } from './schemas.ts'

const MAX_LISTED_RELEASES = 100

/** Answers "is this deploy fine?" from what is kept of releases, their visits and their issues. */
export function createHealth({ store: { scan }, now }: Context): Part {
  const read = { method: 'GET', access: 'read' } as const
  return {
    routes: [
      route({
        ...read,
        path: '/api/projects/:project/releases',
        summary: 'List releases with their health, newest first',
        description: "An environment's list includes the builds whose maps serve every environment.",
        query: z.object({
          environment: nameSchema.optional(),
          name: nameSchema.optional().describe("A release's name, or the start of its commit"),
          limit: limitSchema(MAX_LISTED_RELEASES),
          cursor: wholeNumber(1).optional(),
        }),
        response: releaseListSchema,
        handle: ({ params, query }) => listReleases(scan, params.project, query),
      }),
      route({
        ...read,
        path: '/api/projects/:project/releases/:id',
        summary: 'Read a release, with its issues and files',
        response: releaseDetailSchema,
        handle: async ({ params }) =>
          (await readRelease(scan, params.project, parseReleaseId(params.id))) ?? refuseRelease(params.id),
      }),
      route({
        ...read,
        path: '/api/projects/:project/adoption',
        summary: "Count an environment's visits over time, by release",
        query: z.object({ environment: nameSchema.default('production'), period: z.enum(CHART_PERIODS).default('7d') }),
        response: adoptionSchema,
        handle: ({ params: { project }, query: { environment, period } }) =>
          readAdoption(scan, { project, environment }, period, now()),
      }),
    ],
  }
}

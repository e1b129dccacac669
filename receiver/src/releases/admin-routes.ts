import { z } from 'zod'
import type { Context } from '../platform/context.ts'
import { route, type Route } from '../platform/http/route.ts'
import { parseReleaseId, refuseRelease } from './ids.ts'
import { removeReleases } from './remove.ts'
import { deletedReleasesSchema, nameSchema } from './schemas.ts'

export function adminRoutes(context: Context): Route[] {
  return [
    route({
      method: 'DELETE',
      path: '/api/projects/:project/releases/:id',
      access: 'admin',
      summary: 'Delete a release and its maps',
      description: 'Its reports stay. So do maps for every environment, while another environment has the release.',
      response: deletedReleasesSchema,
      async handle({ params }) {
        const deleted = await removeReleases(context, params.project, { id: parseReleaseId(params.id) })
        return deleted.releases > 0 ? deleted : refuseRelease(params.id)
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/projects/:project/releases',
      access: 'admin',
      summary: "Delete all of an environment's releases and maps",
      description: 'Maps that serve every environment stay. Delete those by their release.',
      query: z.object({ environment: nameSchema.min(1) }),
      response: deletedReleasesSchema,
      handle: ({ params, query }) => removeReleases(context, params.project, query),
    }),
  ]
}

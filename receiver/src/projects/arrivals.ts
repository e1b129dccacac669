import { TEST_ERROR, type Arrivals } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../platform/context.ts'
import { route, type Route } from '../platform/http/route.ts'

const arrivalsSchema: z.ZodType<Arrivals> = z.object({
  upload: z.object({ release: z.string().nullable() }).nullable(),
  visit: z.object({ environment: z.string() }).nullable(),
  report: z.object({ issueId: z.number(), title: z.string() }).nullable(),
})

export function arrivalsRoute({ store: { scan } }: Context): Route {
  return route({
    method: 'GET',
    path: '/api/projects/:project/arrivals',
    access: 'read',
    summary: "Tell whether an app's first upload, visit and report have arrived",
    description: "The dashboard's test errors don't count.",
    response: arrivalsSchema,
    async handle({ params: { project } }) {
      const releases = scan.selectFrom('releases').where('project', '=', project).orderBy('id').limit(1)
      const upload = await releases.select('name').where('uploaded_at', 'is not', null).executeTakeFirst()
      const visit = await releases.select('environment').where('visits', '>', 0).executeTakeFirst()
      const report = await scan
        .selectFrom('issues')
        .select(['id as issueId', 'title'])
        .where('project', '=', project)
        .where('title', '<>', `${TEST_ERROR.name}: ${TEST_ERROR.message}`)
        .orderBy('id')
        .limit(1)
        .executeTakeFirst()
      return { upload: upload ? { release: upload.name || null } : null, visit: visit ?? null, report: report ?? null }
    },
  })
}

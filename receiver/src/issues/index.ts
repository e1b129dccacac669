import { z } from 'zod'
import type { Context, Part } from '../context.ts'
import { route } from '../http/route.ts'
import { toIssue } from './issue.ts'

export function createIssues({ store }: Context): Part {
  const list = route({
    method: 'GET',
    path: '/api/projects/:project/issues',
    access: 'admin',
    summary: "List a project's issues",
    query: z.object({
      environment: z.string().optional(),
      status: z.enum(['open', 'resolved', 'ignored']).optional(),
      limit: z.coerce.number().int().min(1).default(50),
    }),
    async handle({ params, query: { limit, ...filters } }) {
      const rows = await store.db
        .selectFrom('issues')
        .selectAll()
        .where((eb) => eb.and({ project: params.project, ...filters }))
        .orderBy('last_seen', 'desc')
        .limit(limit)
        .execute()
      return { issues: rows.map(toIssue), next: null }
    },
  })
  return { routes: [list] }
}

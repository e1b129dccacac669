import type { ReleaseChanges } from '@vue-witness/protocol'
import { z } from 'zod'
import { route, type Route } from '../platform/http/route.ts'
import type { CompareRelease } from './changes.ts'
import { parseReleaseId } from './ids.ts'

const text = z.string().nullable()

const releaseChangesSchema: z.ZodType<ReleaseChanges> = z.object({
  release: text,
  previousRelease: text,
  reason: text.describe("Why the two can't be compared"),
  files: z.array(
    z.object({
      file: z.string(),
      status: z.enum(['added', 'removed', 'changed']),
      addedLines: z.number(),
      removedLines: z.number(),
      diff: text.describe('A unified diff, or null if there is no room for one'),
      omittedLines: z.number(),
    }),
  ),
  omittedFiles: z.number().describe('The changed files past the limit'),
  unknownFiles: z.number().describe('The files of which the maps do not tell enough'),
})

export function releaseChangesRoute(compare: CompareRelease): Route {
  return route({
    method: 'GET',
    path: '/api/projects/:project/releases/:id/changes',
    access: 'read',
    summary: "List the app's files that a release has added, removed or changed",
    description: 'Up to 200 files, with diffs of about 200 changed lines each and 3,000 in all.',
    query: z.object({ file: z.string().max(1000).optional().describe('Only the files whose path holds this') }),
    response: releaseChangesSchema,
    handle: ({ params, query }) => compare(params.project, parseReleaseId(params.id), query.file),
  })
}

import { MAX_BODY_BYTES, testFileName } from '@vue-witness/protocol'
import { z } from 'zod'
import { describeProblem } from '../../platform/describe-problem.ts'
import { readJson } from '../../platform/http/body.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import type { Changes } from '../change/index.ts'
import { issueTargets, requireIssue } from '../targets.ts'
import { traceValue } from './cause.ts'
import { findRecording, isWanted, type Subject } from './recordings.ts'
import { recordingSchema } from './schemas.ts'
import { writeTest } from './test-file/index.ts'

/** The text of an issue's test, or a 404 with the reason. */
export async function requireTest(db: Db, changes: Changes, issue: Subject): Promise<string> {
  const found = await findRecording(db, issue)
  if (typeof found === 'string') throw new HttpError(404, 'no_reproduction', `Issue ${issue.id} has no test. ${found}`)
  return writeTest(found, traceValue(found, await changes.find(issue.id)))
}

export function reproductionRoutes(store: Store, changes: Changes): Route[] {
  return [
    route({
      method: 'POST',
      path: '/api/projects/:project/reports/:id/recording',
      access: 'anyone',
      fromApps: true,
      summary: 'Send the recording that a receipt has asked for',
      description: 'The body may be labelled `text/plain`.',
      ownBody: recordingSchema,
      status: 202,
      response: z.object({ isKept: z.boolean().describe('False if another visitor was first, or none was asked for') }),
      async handle({ ctx, project, params, reading }) {
        const uuid = params.id.toLowerCase()
        if (!(await isWanted(store.db, project, uuid))) return { isKept: false }
        const { data, error } = recordingSchema.safeParse(await readJson(ctx.req, MAX_BODY_BYTES, reading))
        if (error) throw new HttpError(400, 'invalid_body', describeProblem(error.issues[0]!))
        return store.write(async (tx, announce) => {
          if (!(await isWanted(tx, project, uuid))) return { isKept: false }
          const { variant_id } = await tx
            .updateTable('reports')
            .set({ recording: JSON.stringify(data), pinned: 1 })
            .where((eb) => eb.and({ project, uuid }))
            .returning('variant_id')
            .executeTakeFirstOrThrow()
          const variants = await tx.selectFrom('variants').select('issue_id').where('id', '=', variant_id).execute()
          announce({ type: 'issues', ids: variants.map(({ issue_id }) => issue_id) })
          return { isKept: true }
        })
      },
    }),
    route({
      method: 'GET',
      path: '/api/issues/:id/reproduction',
      access: 'read',
      about: ({ params }) => issueTargets(store.db, [params.id]),
      summary: 'Read a test for `@playwright/test` that fails as the issue did',
      description: 'A 404 gives the reason why there is none.',
      responseType: 'text/plain',
      async handle({ ctx, params }) {
        const issue = await requireIssue(store.db, params.id)
        const text = await requireTest(store.scan, changes, issue)
        ctx.attachment(testFileName(issue.id))
        ctx.type = 'text/plain'
        ctx.body = text
      },
    }),
  ]
}

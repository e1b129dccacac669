import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import { limitSchema } from '../../platform/http/paging.ts'
import { route, type Route } from '../../platform/http/route.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { TriageListener } from '../events.ts'
import { toIssue } from '../issue.ts'
import { issueSchema } from '../schemas.ts'
import { splitByTags } from '../tags/read.ts'
import { issueTargets, requireIssue } from '../targets.ts'
import { changeIssues } from './change.ts'
import { readEntries } from './history.ts'
import { mergeIssues } from './merge.ts'
import { addNote, deleteNote } from './notes.ts'
import * as schemas from './schemas.ts'
import { undoChanges } from './undo.ts'

const MAX_LISTED_ENTRIES = 200

export function triageRoutes(context: Context, listener: TriageListener): Route[] {
  const { db, scan } = context.store
  const inPath = ({ params }: { params: { id: string } }) => issueTargets(db, [params.id])
  return [
    route({
      method: 'PATCH',
      path: '/api/issues',
      access: 'triage',
      summary: 'Resolve, ignore, reopen or assign issues',
      description: 'If one id is unknown, nothing changes.',
      body: schemas.changeSchema,
      about: ({ body }) => issueTargets(db, body.ids),
      response: z.object({ issues: z.array(issueSchema), changes: schemas.changesSchema }),
      async handle({ caller, body: { ids, ...change } }) {
        const { issues, changes } = await changeIssues(context, caller, ids, change, listener)
        return { issues: issues.map(toIssue), changes }
      },
    }),
    route({
      method: 'POST',
      path: '/api/issues/undo',
      access: 'triage',
      summary: 'Take back the `changes` that PATCH /api/issues has answered with',
      description: 'An issue that has changed again since stays as it is, and the answer is then a 409.',
      body: z.object({
        changes: schemas.changesSchema.refine((changes) => changes.length > 0, { error: 'expected a change' }),
      }),
      about: ({ body }) => issueTargets(db, idsOf(body.changes)),
      status: 204,
      handle: ({ caller, body }) => undoChanges(context, caller, body.changes),
    }),
    route({
      method: 'POST',
      path: '/api/issues/:id/merge',
      access: 'triage',
      summary: 'Take other issues into this one',
      description: 'Their ids lead to it from then on, and so do their later reports. It cannot be undone.',
      body: schemas.mergeSchema,
      about: ({ params, body }) => issueTargets(db, [params.id, ...body.ids]),
      response: issueSchema,
      handle: async ({ caller, params, body }) =>
        toIssue(await mergeIssues(context, caller, params.id, body.ids, listener)),
    }),
    route({
      method: 'GET',
      path: '/api/issues/:id/history',
      access: 'read',
      about: inPath,
      summary: "List an issue's notes and changes, newest first",
      query: z.object({
        limit: limitSchema(MAX_LISTED_ENTRIES),
        cursor: z
          .string()
          .regex(/^\d{1,15}$/, { error: 'expected the "next" of an earlier answer' })
          .optional(),
      }),
      response: schemas.historySchema,
      handle: async ({ params, query }) => readEntries(db, (await requireIssue(db, params.id)).id, query),
    }),
    route({
      method: 'POST',
      path: '/api/issues/:id/notes',
      access: 'triage',
      about: inPath,
      summary: 'Add a note to an issue',
      body: z.object({
        text: schemas.noteTextSchema,
        key: z
          .string()
          .regex(/^[a-z\d-]{1,64}$/, { error: 'expected lower-case letters, digits and dashes' })
          .optional()
          .describe('A retry with the same key adds no second note'),
      }),
      status: 201,
      response: schemas.entrySchema,
      handle: ({ caller, params, body }) => addNote(context, caller, params.id, body.text, body.key),
    }),
    route({
      method: 'DELETE',
      path: '/api/issues/:id/notes/:note',
      access: 'triage',
      about: inPath,
      summary: "Delete one's own note, or as an admin any note",
      status: 204,
      handle: ({ caller, params }) => deleteNote(context, caller, params.id, params.note),
    }),
    route({
      method: 'GET',
      path: '/api/issues/:id/tags',
      access: 'read',
      about: inPath,
      summary: "Split an issue's reports by each of their tags",
      response: schemas.tagSplitsSchema,
      handle: async ({ params }) => splitByTags(scan, (await requireIssue(db, params.id)).id),
    }),
  ]
}

import { reportedBlock } from '@vue-witness/protocol'
import { z } from 'zod'
import { statusSchema } from '../issues/schemas.ts'
import { issueTargets } from '../issues/targets.ts'
import { changeStatus } from '../issues/triage/change.ts'
import { addNote } from '../issues/triage/notes.ts'
import { noteTextSchema } from '../issues/triage/schemas.ts'
import { LIMITS } from './lists.ts'
import { issueId, tool, type Tool } from './tool.ts'

/** Their changes are recorded in the issue's history under the token's name, and can be undone. */
export const TRIAGE_TOOLS: Tool[] = [
  tool({
    name: 'update_issue',
    description: 'Resolve, ignore or reopen an issue. A resolved issue opens again if its fault comes back.',
    input: z
      .strictObject({
        id: issueId,
        status: statusSchema,
        fixedInNext: z.boolean().optional().describe('With "resolved": the fix is made, but not yet released'),
      })
      .refine(({ status, fixedInNext }) => status === 'resolved' || !fixedInNext, {
        path: ['fixedInNext'],
        error: 'goes only with the status "resolved"',
      }),
    async run({ id, ...change }, { context, caller, permit }) {
      await permit('triage', await issueTargets(context.store.db, [id]))
      const issue = await changeStatus(context, caller, id, change)
      const answer = `Issue ${issue.id} is ${issue.status}.`
      if (issue.status !== 'resolved' || issue.fixed_in === null) return answer
      // A report can choose a release's name.
      const meant = { [issue.fixed_in_next ? 'fixedInTheReleaseAfter' : 'fixedIn']: issue.fixed_in }
      return `${answer} get_issue tells when visits have proven the fix.\n\n${reportedBlock(meant, LIMITS)}`
    },
  }),
  tool({
    name: 'add_note',
    description: 'Add a note to an issue for the team, such as its cause or the commit with its fix.',
    input: z.strictObject({ id: issueId, text: noteTextSchema }),
    async run({ id, text }, { context, caller, permit }) {
      await permit('triage', await issueTargets(context.store.db, [id]))
      await addNote(context, caller, id, text)
      return `The note is on issue ${id}.`
    },
  }),
]

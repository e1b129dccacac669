import { setTimeout as pause } from 'node:timers/promises'
import type { Erased } from '@vue-witness/protocol'
import pLimit from 'p-limit'
import { z } from 'zod'
import { issueTargets, requireIssue } from '../targets.ts'
import type { Context } from '../../platform/context.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route } from '../../platform/http/route.ts'
import type { Part } from '../../platform/part.ts'
import { Outage } from '../../platform/storage/outage.ts'
import { wipe } from '../../platform/storage/wipe.ts'
import { SECOND } from '../../time/units.ts'
import { deleteIssue } from './delete-issue.ts'
import { eraseUser } from './erase-user.ts'
import type { KeptAlerts } from './kept-alerts.ts'
import { choosePerson } from './person.ts'

/** Deleting an issue is everyday work, so its answer does not wait long for a reader that holds up the wipe. */
const LONGEST_WAIT_FOR_WIPE = 2 * SECOND
const RETRY_SECONDS = 30

/** Deleting for good: an issue, or all that is known of a user. */
export function createErasure(context: Context, alerts: KeptAlerts): Part {
  const { store, stopping, fail } = context
  const oneAtATime = pLimit(1)

  /** Batched work stops without an error at a shutdown. Answer 503 then, so that it is not taken for success. */
  async function unlessInterrupted<T>(work: () => Promise<T>): Promise<T> {
    try {
      const result = await work()
      if (stopping?.aborted) throw new Outage('The receiver is shutting down')
      return result
    } catch (error) {
      if (!(error instanceof Outage)) throw error
      throw new HttpError(503, 'unfinished', `${error.message}, so some may be left. Ask again.`, RETRY_SECONDS)
    }
  }

  const routes = [
    route({
      method: 'DELETE',
      path: '/api/issues/:id',
      access: 'triage',
      about: ({ params }) => issueTargets(store.db, [params.id]),
      summary: 'Delete an issue, with its reports, notes and alerts',
      description: 'If its fault occurs again, that is a new issue.',
      status: 204,
      async handle({ params }) {
        const issue = await requireIssue(store.db, params.id)
        await unlessInterrupted(() => deleteIssue(context, alerts, issue))
        await Promise.race([
          oneAtATime(wipe, context).catch(fail),
          pause(LONGEST_WAIT_FOR_WIPE, undefined, { ref: false }),
        ])
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/projects/:project/users/:id',
      access: 'triage',
      summary: 'Erase a user from reports, counts of users, kept alerts and mail files',
      description:
        "`id` is the user's id or mail address. For a user who is not known, the counts are 0. An address that several ids share gets a 409.",
      query: z.object({
        only: z
          .preprocess((names) => [names].flat(), z.array(z.string()))
          .optional()
          .describe("Repeat it for the id and each address and name to erase. The user's others are left alone"),
      }),
      response: z.object({
        reports: z.number(),
        issues: z.number(),
        alerts: z.number(),
        erased: z.array(z.string()).optional().describe('The id, addresses and names that were erased'),
      }) satisfies z.ZodType<Erased>,
      handle: ({ params: { project, id }, query }) =>
        unlessInterrupted(() =>
          oneAtATime(async () => {
            const erased = await eraseUser(context, alerts, await choosePerson(store.scan, project, id, query.only))
            await wipe(context)
            return erased
          }),
        ),
    }),
  ]

  return { routes, close: () => oneAtATime(() => undefined) }
}

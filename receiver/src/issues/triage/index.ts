import type { Context } from '../../platform/context.ts'
import type { Part } from '../../platform/part.ts'
import { repeat, type Repeating } from '../../time/repeat.ts'
import { MINUTE, SECOND } from '../../time/units.ts'
import type { TriageListener } from '../events.ts'
import { countEarlierTags } from '../tags/earlier.ts'
import { expireHistory } from './history.ts'
import { reopenDueIssues } from './reopen-ignored.ts'
import { triageRoutes } from './routes.ts'

/** What a team does with its issues: statuses, assignees, notes, merges and tags. */
export function createTriage(context: Context, listener: TriageListener): Part {
  let jobs: Repeating[] = []
  return {
    routes: triageRoutes(context, listener),
    start() {
      jobs = [
        repeat(SECOND, () => reopenDueIssues(context, listener), context.fail),
        repeat(MINUTE, () => countEarlierTags(context), context.fail),
      ]
    },
    expire: () => expireHistory(context),
    async close() {
      await Promise.all(jobs.map((job) => job.stop()))
    },
  }
}

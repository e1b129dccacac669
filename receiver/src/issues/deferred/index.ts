import type { Context } from '../../platform/context.ts'
import { idsOf, sweep } from '../../platform/storage/steps.ts'
import type { DeferredTaskRow } from '../../platform/storage/tables/issues.ts'
import { doRecount } from './recount-users.ts'
import { deleteReports, REPORTS_PER_PIECE } from '../remove.ts'
import { pushedOutReports } from '../reports/sample.ts'
import { keepLatestOfSample } from '../users/latest.ts'
import { finishTask } from './tasks.ts'

const TASKS_PER_RUN = 1000

/** Runs the work that transactions have deferred for large issues, oldest first. */
export async function runDeferredTasks(context: Context): Promise<void> {
  const { store, stopping } = context
  for (const task of await store.db.selectFrom('chores').selectAll().orderBy('id').limit(TASKS_PER_RUN).execute()) {
    if (stopping?.aborted) return
    await (task.kind === 'users' ? doRecount(store, store.jobScan, task) : pruneSample(context, task))
  }
}

async function pruneSample(context: Context, task: DeferredTaskRow): Promise<void> {
  const { store, stopping } = context
  const pushedOut = pushedOutReports(store.jobScan, task.issue_id)
  await sweep(context, pushedOut, REPORTS_PER_PIECE, async (tx, rows) => {
    await keepLatestOfSample(tx, idsOf(rows))
    await deleteReports(tx, idsOf(rows))
  })
  if (!stopping?.aborted) await store.write((tx) => finishTask(tx, task))
}

import type { Announce, Db } from '../platform/storage/store.ts'
import type { IssueEvent, IssueListener } from './events.ts'
import { addEntries } from './triage/history.ts'

/** Hands events to the listener, and enters the returns among them in their issues' histories. */
export async function publishIssueEvents(
  tx: Db,
  events: IssueEvent[],
  listener: Pick<IssueListener, 'onIssueEvents'>,
  announce: Announce,
  now: number,
): Promise<void> {
  if (events.length === 0) return
  const returns = events.filter(({ type }) => type === 'returned')
  await addEntries(
    tx,
    { now },
    returns.map(({ issue, report, wasIgnored = false, isRollback }) => [
      issue.id,
      { type: 'returned', wasIgnored, release: report?.release, reportId: report?.id, isRollback },
    ]),
  )
  await listener.onIssueEvents(tx, events, announce)
}

import { groupBy } from '../../collections/group-by.ts'
import type { IssueEvent, IssueListener } from '../../issues/events.ts'
import type { Config } from '../../platform/config/schema.ts'
import type { HttpError } from '../../platform/http/errors.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { Takeovers } from '../../releases/takeovers.ts'
import type { Admission } from '../admit.ts'
import { createQuotaCheck } from '../quotas/check.ts'
import { openLedger } from '../quotas/ledger.ts'
import { assignIssues, type Admit } from './assign-issues.ts'
import { capCounts } from './cap-counts.ts'
import { countUsers } from './count-users.ts'
import type { Entry, Placement } from './entry.ts'
import { countFailedVisits, type VisitClaims } from './failed-visits.ts'
import { countIgnored } from './ignored.ts'
import { updateIssues } from './issue-totals.ts'
import { keepSamples } from './keep-reports.ts'
import { countMissingMaps } from './missing-maps.ts'
import { claimReceipts, deleteReceipts } from './receipts.ts'
import { wantedRecordings } from './recordings.ts'
import { noteReleases } from './releases-in-use.ts'
import { reportRows } from './report-rows.ts'
import { linkSides } from './sides.ts'
import { identifyUsers, keepUnsampled, recountInDoubt } from './users.ts'
import { addCounts } from './variant-counts.ts'

export interface Recording {
  tx: Db
  announce: Announce
  config: Config
  listener: Pick<IssueListener, 'onQuotaReached'>
  admission: Pick<Admission, 'refuseNewIssue'>
  takeovers: Takeovers
  visitClaims: VisitClaims
  now: number
}

export interface Recorded {
  /** Every other entry is counted, now or by an earlier send. */
  refusals: Map<Entry, HttpError>
  /** Those whose pages are to send their recording. */
  toRecord: Set<Entry>
  /** The issues that the group has added to, and what happened to them. */
  issueIds: number[]
  events: IssueEvent[]
}

/** Counts a group of reports, and keeps a sample of them. */
export async function record(
  { tx, announce, config, listener, admission, takeovers, visitClaims, now }: Recording,
  entries: Entry[],
): Promise<Recorded> {
  const { unseen, repeats } = await claimReceipts(tx, entries, now)
  const ledger = openLedger(tx, now)
  const checkQuotas = createQuotaCheck(tx, ledger, config)
  const admit: Admit = async (group, { isNewIssue }) => {
    const { head } = group[0]!.report
    return (isNewIssue && admission.refuseNewIssue(head)) || checkQuotas(head, { isNewIssue, reports: group.length })
  }
  const { placements, refusals } = await assignIssues(tx, unseen, admit, now)
  for (const event of await ledger.save()) await listener.onQuotaReached(tx, event, announce)
  await deleteReceipts(tx, [...refusals.keys()])
  for (const [repeat, original] of repeats) {
    const refusal = refusals.get(original)
    if (refusal) refusals.set(repeat, refusal)
  }
  if (placements.length === 0) return { refusals, toRecord: new Set(), issueIds: [], events: [] }

  capCounts(placements)
  const byIssue: Placement[][] = [...groupBy(placements, ({ issue }) => issue.id).values()]
  const toRow = reportRows(tx, now)
  await linkSides(tx, placements, now)
  await countMissingMaps(tx, placements, now)
  const releaseIds = await noteReleases(tx, takeovers, placements, now)
  const visits = await countFailedVisits(tx, visitClaims, releaseIds)
  await addCounts(tx, placements, visits, now)
  const { storedReports, sampled } = await keepSamples(tx, byIssue, toRow)
  const { affected, newUsers } = await countUsers(tx, placements, now)
  const inDoubt = await identifyUsers(tx, affected)
  await keepUnsampled(tx, affected, sampled, toRow)
  const events = await updateIssues(tx, byIssue, { newUsers, storedReports, anonymousVisits: visits.anonymous }, now)
  await recountInDoubt(tx, inDoubt, announce)
  events.push(...(await countIgnored(tx, byIssue, now)))
  const toRecord = await wantedRecordings(tx, placements, sampled)
  return { refusals, toRecord, events, issueIds: byIssue.map(([first]) => first!.issue.id) }
}

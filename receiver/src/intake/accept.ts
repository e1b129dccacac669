import type { IssueListener } from '../issues/events.ts'
import { publishIssueEvents } from '../issues/publish.ts'
import { userKey } from '../issues/users/key.ts'
import type { Context } from '../platform/context.ts'
import { HttpError } from '../platform/http/errors.ts'
import type { Metrics } from '../platform/metrics.ts'
import { createWriter } from '../platform/storage/group-commit.ts'
import type { WorkQueue } from '../platform/work-queue.ts'
import type { Takeovers } from '../releases/takeovers.ts'
import type { Admission } from './admit.ts'
import type { Analyser } from './analyse/analyser.ts'
import { levelAfterGrouping } from './analyse/analysis.ts'
import { readClues } from './clues.ts'
import type { Entry } from './commit/entry.ts'
import { createCountedVisits } from './commit/failed-visits.ts'
import { record, type Recorded } from './commit/record.ts'
import { readReport, type ParsedReport } from './parse/read-report.ts'

/** The request that brought some reports. The receiver's own errors have none, and are not rate-limited here. */
export interface Source {
  address: string
  userAgent: string
  priority: number
}

/** A report that is durably counted. */
export interface Accepted {
  id: string
  needsRecording: boolean
}

/** Gives each report's outcome. Rejects past a rate, or if the database fails. */
export type Accept = (project: string, reports: unknown[], source?: Source) => Promise<(Accepted | HttpError)[]>

interface Dependencies {
  admission: Admission
  queue: WorkQueue
  analyser: Analyser
  listener: IssueListener
  metrics: Metrics
  takeovers: Takeovers
}

/** `drain` settles once the reports that are on their way have been committed or refused. */
export function createAccept(
  { store, config, now }: Context,
  { admission, queue, analyser, listener, metrics, takeovers }: Dependencies,
): { accept: Accept; drain(): Promise<unknown> } {
  const writer = createWriter(commitAndPublish, (entries) => entries.length)
  const countedVisits = createCountedVisits()
  const inProgress = new Set<Promise<unknown>>()

  /** The whole way of a report. One that is refused at any step drops out, and the rest of its batch goes on. */
  const accept: Accept = async (project, values, source) => {
    const priority = source?.priority ?? 0

    // Parse: check, mask and cut what was sent.
    const arrival = { project, time: now(), userAgent: source?.userAgent }
    const reports = await queue(priority, () => values.map((value) => readReport(value, arrival)))

    // Analyse: resolve the stacks to source, and find the fault. One by one, so that a long batch crowds no one out.
    const outcomes: (Entry | HttpError)[] = []
    for (const report of reports) {
      if (report instanceof HttpError) outcomes.push(report)
      else outcomes.push(admission.refuseReport(report.head) ?? (await analyse(report, priority)))
    }
    const entries = outcomes.filter((outcome): outcome is Entry => !(outcome instanceof HttpError))

    // Rates are checked only after analysis, since a new fault is allowed past its address's rate.
    if (source) admission.checkReportRates(entries, source.address)

    // Commit and publish, in one transaction with the other requests that are waiting.
    const recorded = entries.length > 0 ? await writer.add(entries) : undefined

    const answers = outcomes.map((outcome) => {
      if (outcome instanceof HttpError) return outcome
      const { refusals, toRecord } = recorded!
      return refusals.get(outcome) ?? { id: outcome.report.head.id, needsRecording: toRecord.has(outcome) }
    })
    const accepted = answers.filter((answer) => !(answer instanceof HttpError)).length
    metrics.countReports(project, 'accepted', accepted)
    if (accepted < values.length) metrics.countReports(project, 'refused', values.length - accepted)
    return answers
  }

  async function analyse(report: ParsedReport, priority: number): Promise<Entry> {
    const { head } = report
    const clues = readClues(head, report.sent)
    const analysis = await analyser.analyse(head, clues, priority)
    head.causes = analysis.causes
    head.level = levelAfterGrouping(head.level, analysis.grouping)
    return { report, clues, analysis, userKey: userKey(head.user) }
  }

  /** Alerts are queued in the transaction that counts their reports, so a crash neither loses nor repeats one. */
  async function commitAndPublish(batches: Entry[][]): Promise<Recorded[]> {
    const start = performance.now()
    const visitClaims = countedVisits.begin()
    const recorded = await store.write(async (tx, announce) => {
      const recording = { tx, announce, config, listener, admission, takeovers, visitClaims, now: now() }
      const recorded = await record(recording, batches.flat())
      const { issueIds, events } = recorded
      await publishIssueEvents(tx, events, listener, announce, recording.now)
      if (issueIds.length > 0) announce({ type: 'issues', ids: issueIds })
      return recorded
    })
    visitClaims.keep()
    metrics.timeCommit(performance.now() - start)
    return batches.map(() => recorded)
  }

  return {
    accept(...request) {
      const answers = accept(...request).finally(() => inProgress.delete(answers))
      inProgress.add(answers)
      return answers
    },
    drain: () => Promise.allSettled(inProgress),
  }
}

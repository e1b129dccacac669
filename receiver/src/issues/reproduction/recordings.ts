import type { Issue, IssueAlert, Recording, StoredReport } from '@vue-witness/protocol'
import { withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import { selectReports, toStoredReport, type ReportBody } from '../reports/stored.ts'

const ON_A_SERVER = 'It happened on a server. Only visits in a browser are recorded.'
const BY_CAPTURE = new Map([
  ['request', 'A request failed, so its cause is on the server or the network. A replay would only repeat the answer.'],
  ['resource', 'A file failed to load, so its cause is on the server or the network.'],
  ['crash', 'The page crashed, and its recording went with it.'],
  ['freeze', 'A freeze throws no error that a test could wait for.'],
  ['server', ON_A_SERVER],
  ['process', ON_A_SERVER],
  ['upstream', ON_A_SERVER],
])

export type Subject = Pick<Issue, 'id' | 'kind' | 'noise'>

export interface Recorded {
  report: StoredReport
  recording: Recording
}

interface InRelease {
  issueId: number
  release: string | null
}

export function whyNotReplayable({ kind, noise }: Omit<Subject, 'id'>, capture: string | null): string | undefined {
  if (noise) return 'It is noise, and no fault of the app.'
  if (kind !== 'error') return 'A script failed to load, or hid its error, so a replay would show nothing.'
  return BY_CAPTURE.get(capture ?? '')
}

/** Those whose issue has no recording for their release, one for each. */
export async function withoutRecording<Offer extends InRelease>(db: Db, offers: Offer[]): Promise<Offer[]> {
  const distinct = [...new Map(offers.map((offer) => [`${offer.issueId} ${offer.release}`, offer])).values()]
  const lacking = await withValues<{ place: number }>(
    db,
    distinct.map(({ issueId, release }, place) => [place, issueId, release ?? '']),
    (values) => `
      with wanted (place, id, name) as (${values})
      select place from wanted where not exists (
        select 1 from variants join reports on variant_id = variants.id
        where issue_id = wanted.id and coalesce(release, '') = name and recording is not null)`,
  )
  return lacking.map(({ place }) => distinct[place]!)
}

/** Whether a page has offered this report's recording, and the receiver wants it. */
export async function isWanted(db: Db, project: string, uuid: string): Promise<boolean> {
  const row = await db
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'variant_id')
    .innerJoin('issues', 'issues.id', 'issue_id')
    .select(['body', 'issue_id as issueId', 'release', 'kind', 'variants.noise'])
    .where((eb) => eb.and({ 'reports.project': project, uuid }))
    .executeTakeFirst()
  if (!row) return false
  const { clues, capture }: ReportBody = JSON.parse(row.body)
  return !!clues?.recorded && !whyNotReplayable(row, capture) && (await withoutRecording(db, [row])).length > 0
}

export async function awaitsRecording(db: Db, { report }: IssueAlert): Promise<boolean> {
  return !!report && isWanted(db, report.project, report.id)
}

/** An issue's newest recording, or why it has none. */
export async function findRecording(db: Db, issue: Subject): Promise<Recorded | string> {
  const newest = (isRecorded: boolean) =>
    db
      .selectFrom('reports')
      .innerJoin('variants', 'variants.id', 'reports.variant_id')
      .select((eb) => eb.fn.max('reports.id').as('id'))
      .where('variants.issue_id', '=', issue.id)
      .$if(isRecorded, (query) => query.where('recording', 'is not', null))
  const row = await selectReports(db)
    .select('recording')
    .where((eb) => eb('reports.id', '=', eb.fn.coalesce(newest(true), newest(false))))
    .executeTakeFirst()
  if (!row) return 'Its reports have expired, or were deleted to make room.'
  if (row.recording) return { report: toStoredReport(row), recording: JSON.parse(row.recording) }

  const { clues, capture, tags }: ReportBody = JSON.parse(row.body)
  const reason = whyNotReplayable(issue, tags.side === 'server' ? 'server' : capture)
  if (reason) return reason
  if (clues?.recorded) return 'No recording is kept. The next visitor who meets it will be asked for one.'
  return clues?.recorded === false
    ? 'It happened on the first page of a visit. The server rendered that page, and what it fetched there is not recorded.'
    : 'The app records no visits. Add the extension reproduction() to its client.'
}

import {
  describeAffected,
  describeCameFrom,
  formatRelease,
  repositoryLink,
  type Issue,
  type IssueAlert,
} from '@vue-witness/protocol'
import { issueUrl } from '../../../issues/issue.ts'
import { cut } from '../../../text/clean.ts'
import { withoutEmpty, type Block, type Message, type MessageOptions } from '../message.ts'
import { occasionOf } from '../subject.ts'
import { counted, formatTime, joined, number, placeOf, scopeOf } from '../wording.ts'
import { changeBlocks, propMismatchBlocks } from './change.ts'
import { dataBlocks, factBlocks, missingBlocks, propBlocks, tagBlocks } from './facts.ts'
import { listed } from './list-messages.ts'
import { pageSideSections } from './page-side.ts'
import { stepBlocks } from './steps.ts'
import { aside, causeSections, culpritOf, describeFrame, sourceBlocks, stackBlocks } from './trace.ts'

const MAX_TITLE_LENGTH = 200
const LABELS = {
  new: 'New issue',
  returned: 'Returned',
  escalated: 'Now an error',
  spike: 'Spike',
  assigned: 'Assigned to you',
  test: 'Test alert',
}

export function issueMessage(alert: IssueAlert, { publicUrl, timeZone, sourceUrl }: MessageOptions): Message {
  const { type, issue, report, relatedIssue, cameFrom } = alert
  const reason = reasonOf(alert)
  const totals = joined([counted(issue.count, 'report'), describeAffected(issue)], ' from ')
  const common: Pick<Message, 'tone' | 'label' | 'scope' | 'link' | 'footer'> = {
    tone: type === 'test' || alert.assignment ? 'calm' : 'danger',
    label: LABELS[occasionOf(alert)],
    scope: joined([scopeOf(issue), issue.level === 'fatal' && 'fatal', issue.count > 1 && totals]),
    link:
      type === 'test'
        ? { text: 'Open the dashboard', url: `${publicUrl}/` }
        : { text: 'Open the issue', url: issueUrl(publicUrl, issue.id) },
    footer:
      type === 'test'
        ? 'Sent by vue-witness test-alert, or from the Alerts page.'
        : `Issue ${issue.id}, first seen ${formatTime(issue.firstSeen, timeZone)}. Its repeats send no more mail, unless it spikes or returns.`,
  }
  if (!report) return { ...common, ...withoutReport(issue, reason) }

  const related = relatedIssue ? [listed(relatedIssue, publicUrl, [counted(relatedIssue.count, 'report')])] : []
  const frames = [report, ...report.causes].flatMap((thrown) => thrown.frames)
  const culprit = frames.find(({ inApp, file }) => inApp && file === issue.file) ?? culpritOf(frames)
  // An issue with no frame of the app is known by a component or a route, and a library's file would only mislead.
  const location =
    culprit && (issue.file || culprit.inApp) ? describeFrame(culprit) : (issue.file ?? issue.function ?? undefined)
  const whole =
    joined([!report.message.startsWith(`${report.name}:`) && report.name, report.message], ': ').trim() || issue.title
  // The error of a failed request seldom names the request, so the issue's title is used.
  const isRequest = !!report.request?.method && issue.title.startsWith(`${report.request.method.toUpperCase()} `)
  const finding = report.finding?.text
  const title = finding ?? cut((isRequest ? issue.title : whole).split('\n')[0]!.trim(), MAX_TITLE_LENGTH)
  const rest = (!finding && whole.startsWith(title) ? whole.slice(title.length) : whole).trim()
  const url = culprit && repositoryLink(sourceUrl ?? null, culprit, report.release)

  return {
    ...common,
    title,
    rest,
    isFinding: !!finding,
    location,
    preview: joined([reason, location, report.component?.name, report.location]),
    sections: withoutEmpty([
      {
        blocks: [
          ...[reason, cameFrom && describeCameFrom(cameFrom), report.explanation].flatMap((text): Block[] =>
            text ? [{ type: 'note', text }] : [],
          ),
          ...(culprit
            ? sourceBlocks(culprit, url ? { caption: 'Open in the repository', url } : {})
            : aside('This report has no stack.')),
        ],
      },
      { heading: 'The missing value', blocks: missingBlocks(report) },
      { heading: 'The props do not match', detail: true, blocks: propMismatchBlocks(alert.propMismatch) },
      { heading: 'What changed', detail: true, blocks: changeBlocks(alert.change) },
      { heading: 'Reproduce it', detail: true, blocks: alert.hasTest ? testBlocks(issue, publicUrl) : [] },
      ...pageSideSections(alert, publicUrl),
      { heading: 'Just before it', blocks: [{ type: 'issues', items: related }] },
      { heading: 'Stack', detail: true, blocks: stackBlocks(report.frames, culprit) },
      ...causeSections(report.causes, culprit),
      { heading: 'Details', blocks: factBlocks(report, timeZone) },
      { heading: 'Props', detail: true, blocks: propBlocks(report) },
      { heading: 'What led to it', detail: true, blocks: stepBlocks(report) },
      { heading: 'Tags', detail: true, blocks: tagBlocks(report) },
      { heading: 'Data', detail: true, blocks: dataBlocks(report) },
      {
        detail: true,
        blocks: aside(report.truncated.length > 0 && `Too long to keep whole: ${report.truncated.join(', ')}.`),
      },
    ]),
  }
}

/** The link leads to the issue's page, since the file itself takes signing in. */
function testBlocks({ id }: Issue, publicUrl: string): Block[] {
  return [
    {
      type: 'link',
      text: 'Get a test that fails in the same way',
      url: `${issueUrl(publicUrl, id)}?show=reproduction`,
    },
    { type: 'facts', items: [{ name: 'Or run', value: `vue-witness reproduce ${id}`, code: true }] },
  ]
}

function withoutReport(issue: Issue, reason?: string): Pick<Message, 'title' | 'location' | 'preview' | 'sections'> {
  const location = placeOf(issue) || undefined
  const notes: Block[] = reason ? [{ type: 'note', text: reason }] : []
  return {
    title: cut(issue.finding ?? issue.title, MAX_TITLE_LENGTH),
    location,
    preview: joined([reason, location]),
    sections: [{ blocks: [...notes, ...aside('Its reports have expired, or were deleted to make room.')] }],
  }
}

function reasonOf({ type, report, rate, wasIgnored, isRollback, assignment }: IssueAlert): string | undefined {
  if (assignment) {
    const { by, others } = assignment
    return `${by} assigned this issue to you${others > 0 ? `, with ${counted(others, 'other')}` : ''}.`
  }
  if (wasIgnored)
    return 'This issue was ignored for a time or a number of reports. That has passed, so it is open again.'
  const release = report?.release && `release ${formatRelease(report.release)}`
  if (isRollback)
    return `This issue was resolved, and is back: ${release ?? 'a release'} is live again, and lacks the fix.`
  if (type === 'returned') return `This issue was resolved, and is back${release ? ` in ${release}` : ''}.`
  if (type === 'escalated') return 'Until now, this issue had only warnings or less.'
  if (type === 'test') return 'This channel works. The error below is a sample.'
  if (!rate) return undefined
  return `${counted(rate.count, 'report')} within an hour, where ${rate.usual < 1 ? 'less than 1' : number(Math.round(rate.usual))} is usual.`
}

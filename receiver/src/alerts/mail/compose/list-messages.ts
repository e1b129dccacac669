import {
  describeAffected,
  describeFix,
  describeHealth,
  formatRelease,
  type DigestAlert,
  type DigestList,
  type DigestSection,
  type Issue,
  type SummaryAlert,
} from '@vue-witness/protocol'
import { sum } from '../../../collections/sum.ts'
import { issueUrl } from '../../../issues/issue.ts'
import { cut, oneLine } from '../../../text/clean.ts'
import {
  withoutEmpty,
  type Block,
  type ListedIssue,
  type Message,
  type Section,
  type MessageOptions,
} from '../message.ts'
import { digestTotals } from '../subject.ts'
import { counted, formatPeriod, joined, number, placeOf, scopeOf } from '../wording.ts'
import { aside } from './trace.ts'

const MAX_TITLE_LENGTH = 140
const TAGS = {
  fatal: { text: 'fatal', tone: 'danger' },
  error: undefined,
  warning: { text: 'warning', tone: 'warning' },
  info: { text: 'info', tone: 'calm' },
} as const
const HOLDS = { text: 'holds', tone: 'calm' } as const

export function summaryMessage(summary: SummaryAlert, { publicUrl, alertsPerHour }: MessageOptions): Message {
  const { project, environment, isSeveral, issueCount, reportCount, issues } = summary
  const items = issues.map(({ reason, issue }) =>
    listed(issue, publicUrl, [
      !!isSeveral && issue.environment,
      reason !== 'new' && reason,
      counted(issue.count, 'report'),
      describeAffected(issue),
    ]),
  )
  const rest = issueCount - issues.length
  const restReports = reportCount - sum(issues, ({ issue }) => issue.count)
  const why = 'These came after the alerts that an hour allows, so they got no mail of their own.'
  const query = new URLSearchParams(isSeveral ? { project } : { project, environment })
  return {
    tone: 'danger',
    label: 'Summary',
    scope: scopeOf(summary),
    title: `${counted(issueCount, 'more issue')}, with ${counted(reportCount, 'report')}`,
    link: { text: 'Open the issues', url: `${publicUrl}/#/issues?${query}` },
    preview: items[0]?.title ?? why,
    sections: [
      { blocks: [{ type: 'paragraph', text: why }] },
      {
        heading: rest > 0 ? 'The most severe and frequent' : 'Issues',
        blocks: [
          { type: 'issues', items },
          ...aside(rest > 0 && `And ${counted(rest, 'more issue')}, with ${counted(restReports, 'report')}.`),
        ],
      },
    ],
    footer: `A summary comes at most once an hour. The limit comes from the setting alertsPerHour, which is ${alertsPerHour}.`,
  }
}

export function digestMessage(digest: DigestAlert, { publicUrl, timeZone }: MessageOptions): Message {
  const totals = digestTotals(digest)
  const period = formatPeriod(digest.from, digest.to, timeZone)
  return {
    tone: 'calm',
    label: 'Digest',
    scope: period,
    title: totals.charAt(0).toUpperCase() + totals.slice(1),
    link: { text: 'Open the dashboard', url: `${publicUrl}/` },
    preview: period,
    sections: withoutEmpty(digest.sections.flatMap((section) => digestSections(section, publicUrl))),
    footer: 'Counts are for this period, and changes are against the one before. Ignored issues are left out.',
  }
}

function digestSections(section: DigestSection, publicUrl: string): Section[] {
  const { reportCount, previousReportCount, new: fresh, returned, frequent, performance } = section
  const releases = (section.releases ?? []).map(
    (release) => `${formatRelease(release.name)} (${release.state.replace('-', ' ')}). ${describeHealth(release)}`,
  )
  const fixes = (section.fixes ?? []).map(({ issue, fix }) => ({
    ...listed(issue, publicUrl, [describeFix(fix)]),
    tag: fix.verdict === 'holds' ? HOLDS : undefined,
  }))
  const issueCount = fresh.issueCount + returned.issueCount + frequent.issueCount
  const text = `${counted(reportCount, 'report')} in ${counted(issueCount, 'issue')}, ${trendOf(reportCount, previousReportCount)}.`
  return [
    { heading: scopeOf(section), major: true, blocks: [{ type: 'paragraph', text }] },
    { heading: 'Releases', blocks: paragraphOf(releases) },
    { heading: 'New', blocks: listBlocks(fresh, publicUrl, false) },
    { heading: 'Returned', blocks: listBlocks(returned, publicUrl, true) },
    { heading: 'Most frequent', blocks: listBlocks(frequent, publicUrl, true) },
    { heading: 'Fixes', blocks: [{ type: 'issues', items: fixes }] },
    { heading: 'Page speed', blocks: paragraphOf(performance) },
  ]
}

function paragraphOf(lines: string[]): Block[] {
  return lines.length > 0 ? [{ type: 'paragraph', text: lines.join('\n') }] : []
}

function listBlocks({ issueCount, issues }: DigestList, publicUrl: string, showsTrend: boolean): Block[] {
  const items = issues.map(({ issue, count, previousCount, users }) =>
    listed(issue, publicUrl, [
      counted(count, 'report'),
      usersInPeriod(users, issue),
      showsTrend && trendOf(count, previousCount),
      issue.status === 'resolved' && 'resolved',
    ]),
  )
  const rest = issueCount - issues.length
  return [{ type: 'issues', items }, ...aside(items.length > 0 && rest > 0 && `And ${counted(rest, 'more issue')}.`)]
}

export function listed(issue: Issue, publicUrl: string, figures: (string | false)[]): ListedIssue {
  const title = cut(oneLine(issue.title), MAX_TITLE_LENGTH)
  return {
    title: issue.finding ?? title,
    rest: issue.finding ? title : undefined,
    url: issueUrl(publicUrl, issue.id),
    location: joined([placeOf(issue), issue.file && issue.function], ' in '),
    figures: joined(figures),
    tag: TAGS[issue.level],
  }
}

/** Anonymous visits are not counted by period, but the users must not pass for everyone who was affected. */
function usersInPeriod(users: number, { anonymousVisits }: Issue): string | false {
  return users > 0 && `${counted(users, 'user')}${anonymousVisits ? ', not counting anonymous visits' : ''}`
}

function trendOf(count: number, before: number): string {
  if (count === before) return 'no change'
  if (before === 0) return 'up from none'
  return `${count > before ? 'up' : 'down'} from ${number(before)}`
}

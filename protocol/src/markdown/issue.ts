import type { IssueDetails } from '../dashboard.ts'
import { describeFix } from '../health.ts'
import { describeCameFrom } from '../reproduction.ts'
import type { StoredReport } from '../stored-report.ts'
import { reportedBlock } from './reported-block.ts'
import { reportedFields } from './reported-fields.ts'
import { bytesOf, changeBlocks, code, propMismatchBlocks, sourceBlocks } from './source.ts'

/** Keeps an issue small in a coding agent's context. */
const MAX_BYTES = 7500

/** From the most generous to the strictest. The first whose Markdown fits in `MAX_BYTES` is used. */
const LIMITS = [
  { frames: 8, causes: 4, notes: 5, steps: 30, diffLines: 60, entries: 40, characters: 500 },
  { frames: 5, causes: 3, notes: 3, steps: 20, diffLines: 40, entries: 20, characters: 240 },
  { frames: 3, causes: 2, notes: 2, steps: 10, diffLines: 24, entries: 10, characters: 160 },
  { frames: 2, causes: 1, notes: 1, steps: 4, diffLines: 12, entries: 3, characters: 80 },
]
type Limits = (typeof LIMITS)[number]

export interface IssueParts {
  issue: IssueDetails
  report: StoredReport | null
  link: string
  /** Newest first. A note may quote a report, so notes go in the block of untrusted data. */
  notes?: string[]
}

/**
 * An issue and one of its reports, for a ticket or a coding agent. What the receiver has counted and what the uploaded
 * maps hold come first. Whatever a report can choose comes last, in one block of data.
 */
export function issueMarkdown(parts: IssueParts): string {
  let markdown = ''
  for (const limits of LIMITS) {
    markdown = write(parts, limits)
    if (bytesOf(markdown) <= MAX_BYTES) break
  }
  return markdown
}

function write({ issue, report, link, notes = [] }: IssueParts, limits: Limits): string {
  const finding = report ? report.finding?.text : issue.finding
  const source = report ? sourceBlocks(report, limits) : []
  const facts = [
    `Link: <${link}>`,
    `Project: ${code(issue.project)}`,
    `Status: ${issue.status}`,
    issue.status === 'resolved' && `Proof of the fix: ${proofOf(issue)}`,
    `Level: ${issue.level}`,
    issue.noise && `Noise: ${issue.noise}`,
    `Reports: ${issue.count}, from ${issue.firstSeen} to ${issue.lastSeen}`,
    `Users: ${issue.users}`,
    !!issue.anonymousVisits && `Anonymous visits: ${issue.anonymousVisits}`,
    !issue.reproduction.reason && `A test fails in the same way: ${code(`vue-witness reproduce ${issue.id}`)}`,
    ...issue.linkedIssues.map((other) => `The ${other.side}'s side of the failed request: issue ${other.issue.id}`),
  ]
  const blocks = [
    `# Issue ${issue.id}${finding ? `: ${code(finding)}` : ''}`,
    facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join('\n'),
    '## From the uploaded source maps',
    ...(source.length > 0 ? source : ["No uploaded map places this report in the app's source."]),
    ...propMismatchBlocks(issue.propMismatch, limits),
    ...changeBlocks(issue.change, limits),
    '## Reported data',
    reportedBlock(
      {
        cameFrom: issue.cameFrom && describeCameFrom(issue.cameFrom),
        ...reportedFields(issue, report, limits),
        fix: fixOf(issue),
        notes: notes.slice(0, limits.notes),
      },
      limits,
      [report?.user?.name ?? ''],
    ),
  ]
  return `${blocks.join('\n\n')}\n`
}

/** Leaves out the names of releases and routes: reports supply them, so they go in the block of untrusted data. */
function proofOf({ fix }: IssueDetails): string {
  return fix ? describeFix({ ...fix, routes: [] }) : 'Its release is not live yet.'
}

function fixOf({ fix, fixedAfter }: IssueDetails): object | undefined {
  if (fix) return { release: fix.release, countedRoutes: fix.routes }
  return fixedAfter ? { awaitsReleaseAfter: fixedAfter } : undefined
}

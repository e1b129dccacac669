import type { IssueDetails } from '../dashboard.ts'
import { describeFix } from '../health.ts'
import type { StoredReport } from '../stored-report.ts'
import { reportedBlock } from './reported-block.ts'
import { reportedFields } from './reported-fields.ts'
import { changeBlocks, code, propMismatchBlocks, sourceBlocks } from './source.ts'

/** An agent pays for every byte, and has other work to keep in mind. */
const MAX_BYTES = 7500

/** From roomy to tight. The first that fits is used. */
const ROOMS = [
  { frames: 8, causes: 4, notes: 5, steps: 30, diffLines: 60, entries: 40, characters: 500 },
  { frames: 5, causes: 3, notes: 3, steps: 20, diffLines: 40, entries: 20, characters: 240 },
  { frames: 3, causes: 2, notes: 2, steps: 10, diffLines: 24, entries: 10, characters: 160 },
  { frames: 2, causes: 1, notes: 1, steps: 4, diffLines: 12, entries: 3, characters: 80 },
]
type Room = (typeof ROOMS)[number]

export interface IssueParts {
  issue: IssueDetails
  report: StoredReport | null
  link: string
  /** The newest first. They may quote a report, so they count as reported. */
  notes?: string[]
}

/**
 * An issue and one of its reports, for a ticket or a coding agent. What the receiver has counted and what the uploaded
 * maps hold come first. Whatever a report can choose comes last, in one block of data.
 */
export function issueMarkdown(parts: IssueParts): string {
  let markdown = ''
  for (const room of ROOMS) {
    markdown = write(parts, room)
    if (new TextEncoder().encode(markdown).length <= MAX_BYTES) break
  }
  return markdown
}

function write({ issue, report, link, notes = [] }: IssueParts, room: Room): string {
  const finding = report ? report.finding?.text : issue.finding
  const source = report ? sourceBlocks(report, room) : []
  const facts = [
    `Link: <${link}>`,
    `Project: ${code(issue.project)}`,
    `Status: ${issue.status}`,
    issue.status === 'resolved' && `Proof of the fix: ${proofOf(issue)}`,
    `Level: ${issue.level}`,
    issue.noise && `Noise: ${issue.noise}`,
    `Reports: ${issue.count}, from ${issue.firstSeen} to ${issue.lastSeen}`,
    `Users: ${issue.users}`,
    ...issue.linkedIssues.map((other) => `The ${other.side}'s side of the failed request: issue ${other.issue.id}`),
  ]
  const blocks = [
    `# Issue ${issue.id}${finding ? `: ${code(finding)}` : ''}`,
    facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join('\n'),
    '## From the uploaded source maps',
    ...(source.length > 0 ? source : ["No uploaded map places this report in the app's source."]),
    ...propMismatchBlocks(issue.propMismatch, room),
    ...changeBlocks(issue.change, room),
    '## Reported data',
    reportedBlock(
      { ...reportedFields(issue, report, room), fix: fixOf(issue), notes: notes.slice(0, room.notes) },
      room,
      report?.user?.name,
    ),
  ]
  return `${blocks.join('\n\n')}\n`
}

/** Names of releases and routes are a report's to choose, so they stand with the reported data. */
function proofOf({ fix }: IssueDetails): string {
  return fix ? describeFix({ ...fix, routes: [] }) : 'Its release is not live yet.'
}

function fixOf({ fix, fixedAfter }: IssueDetails): object | undefined {
  if (fix) return { release: fix.release, countedRoutes: fix.routes }
  return fixedAfter ? { awaitsReleaseAfter: fixedAfter } : undefined
}

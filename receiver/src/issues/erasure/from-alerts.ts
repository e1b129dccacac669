import type { AlertContent, Issue, IssueAlert, StoredReport } from '@vue-witness/protocol'
import { userKey } from '../users/key.ts'
import { retitle } from './from-issues.ts'
import { spellingsOf } from './hide.ts'
import { isIssue, type KeptAlerts } from './kept-alerts.ts'
import type { Person } from './person.ts'
import type { IssuesMet } from './quotes.ts'
import { hideIn, hidingQuotes, strip } from './redact.ts'

/** Erases the person from the project's part of kept alerts, and from their copies on disk. Gives how many changed. */
export async function eraseFromAlerts(alerts: KeptAlerts, person: Person, met: IssuesMet): Promise<number> {
  const { project } = person
  const ofProject = `"project":${JSON.stringify(project)}`
  const edit = (content: AlertContent): AlertContent => withoutPerson(content, person, met)
  const changed = await alerts.rewrite([ofProject], edit)

  await alerts.purgeCopies(project, (line) => {
    if (!line.includes(ofProject)) return false
    try {
      // Ignore `text`: it is rendered from the other fields, including those of other projects.
      const alert: AlertContent = { ...JSON.parse(line), text: undefined }
      return JSON.stringify(edit(alert)) !== JSON.stringify(alert)
    } catch {
      // A crash has cut the line short.
      const signs = [...spellingsOf(person.names), ...person.keys.map((key) => `"user":{"id":"${key}"`)]
      return signs.some((sign) => line.toLowerCase().includes(sign.toLowerCase()))
    }
  })
  // The count must not tell that another project has an alert which showed this one's page.
  return changed.filter((owner) => owner === project || owner === null).length
}

/** One alert can hold parts of several projects: a digest's sections, or a server's error with a page's steps. */
function withoutPerson(content: AlertContent, person: Person, met: IssuesMet): AlertContent {
  const isTheirs = ({ user }: Partial<StoredReport>): boolean => person.keys.includes(userKey(user) ?? '')

  function clean<Part>(part: Part, project: string | null): Part {
    if (project !== person.project) return part
    const retitled = JSON.stringify(part, (_key, value: unknown) =>
      isIssue(value) && met.has(value.id) ? { ...value, ...retitle(value, met.get(value.id)!.hide) } : value,
    )
    return hideIn(JSON.parse(retitled), person.hideMentions)
  }

  function cleanReport(report: StoredReport | undefined, issue: Issue): StoredReport | undefined {
    if (!report || issue.project !== person.project || !isTheirs(report)) return report
    return strip(report, hidingQuotes(report, [...person.names, ...(met.get(issue.id)?.quotes ?? [])]))
  }

  function cleanPageSide({ issue, report }: NonNullable<IssueAlert['pageSide']>): IssueAlert['pageSide'] {
    // Steps that were stored with no user may be those of anyone who met the page's issue.
    const goes = issue.project === person.project && (report?.user === undefined ? met.has(issue.id) : isTheirs(report))
    return clean({ issue, report: goes ? undefined : report }, issue.project)
  }

  switch (content.type) {
    case 'digest':
      return { ...content, sections: content.sections.map((section) => clean(section, section.project)) }
    case 'summary':
    case 'release':
      return clean(content, content.project)
    case 'channel-down':
      return content
    case 'notice':
      return { ...content, notice: clean(content.notice, content.notice.project) }
    default: {
      const { pageSide, report, issue } = content
      const own = clean({ ...content, report: cleanReport(report, issue), pageSide: undefined }, issue.project)
      return { ...content, ...own, pageSide: pageSide && cleanPageSide(pageSide) }
    }
  }
}

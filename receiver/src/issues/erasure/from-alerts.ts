import type { AlertContent, IssueAlert } from '@vue-witness/protocol'
import type { KeptAlerts } from './kept-alerts.ts'
import type { Person } from './person.ts'
import { redact } from './redact.ts'

/** Erases the person from the project's part of kept alerts, and from their copies on disk. Gives how many changed. */
export async function eraseFromAlerts(alerts: KeptAlerts, project: string, person: Person): Promise<number> {
  const edit = (content: AlertContent): AlertContent => withoutPerson(content, project, person)
  await alerts.awaitSends()
  const searchTerms = [...person.searchTerms, ...person.nameSearchTerms, '"pageSide":']
  const changed = await alerts.rewrite(searchTerms, edit)
  await alerts.purgeCopies(project, (line) => mentions(line, project, person))
  // The count must not tell that another project has an alert which showed this one's page.
  return changed.filter((owner) => owner === project || owner === null).length
}

/** One alert can hold parts of several projects: a digest's sections, or a server's error with a page's steps. */
function withoutPerson(content: AlertContent, project: string, person: Person): AlertContent {
  const inProject = <Part extends { project: string | null }>(part: Part): Part =>
    part.project === project ? { ...redact(part, person), project } : part

  switch (content.type) {
    case 'digest':
      return { ...content, sections: content.sections.map(inProject) }
    case 'summary':
    case 'release':
      return inProject(content)
    case 'channel-down':
      return content
    case 'notice':
      return { ...content, notice: inProject(content.notice) }
    default: {
      const { pageSide, ...own } = content
      return {
        ...content,
        ...(own.issue.project === project && redact(own, person)),
        pageSide: pageSide?.issue.project === project ? withoutSteps(pageSide, person) : pageSide,
      }
    }
  }
}

/** A page's steps do not say whose they are, so they go if the person has met the page's issue. */
function withoutSteps(pageSide: NonNullable<IssueAlert['pageSide']>, person: Person): IssueAlert['pageSide'] {
  return redact(person.issueIds.has(pageSide.issue.id) ? { issue: pageSide.issue } : pageSide, person)
}

/** Whether a line of a `file` channel has something to erase. One that a crash cut short is judged as text. */
function mentions(line: string, project: string, person: Person): boolean {
  if (!line.includes(`"project":${JSON.stringify(project)}`)) return false
  try {
    // Ignore `text`: it is rendered from the other fields, including those of other projects.
    const alert: AlertContent = { ...JSON.parse(line), text: undefined }
    return JSON.stringify(withoutPerson(alert, project, person)) !== JSON.stringify(alert)
  } catch {
    return person.searchTerms.some((sign) => line.includes(sign))
  }
}

import {
  formatRelease,
  type AlertContent,
  type DigestAlert,
  type Issue,
  type IssueAlert,
  type ReleaseAlert,
} from '@vue-witness/protocol'
import { cut, oneLine, storable } from '../../text/clean.ts'
import { counted, joined, number, scopeOf, scopeOfNotice } from './wording.ts'

const MAX_TITLE_LENGTH = 80
/** A finding gets more room than a title, since its end says what is wrong. */
const MAX_FINDING_LENGTH = 110
const MAX_NAME_LENGTH = 40

export function subjectOf(content: AlertContent): string {
  switch (content.type) {
    case 'summary':
      return `[${part(scopeOf(content))}] ${counted(content.issueCount, 'more issue')}, in one summary`
    case 'release':
      return `[${part(scopeOf(content))}] ${worseRelease(content)}`
    case 'digest':
      return digestSubject(content)
    case 'notice':
      return `[${part(scopeOfNotice(content.notice) || 'Vue Witness')}] ${content.notice.title}`
    case 'channel-down':
      return `[Vue Witness] The channel "${part(content.channel)}" is failing`
    default:
      return issueSubject(occasionOf(content), {
        ...content.issue,
        finding: content.report ? content.report.finding?.text : content.issue.finding,
      })
  }
}

type Occasion = IssueAlert['type'] | 'assigned'

/** An assignment has no `type` of its own: it goes only by mail, so webhooks and custom channels never see one. */
export function occasionOf({ type, assignment }: Pick<IssueAlert, 'type' | 'assignment'>): Occasion {
  return assignment ? 'assigned' : type
}

// Mail programs also thread by subject, ignoring leading [tags]. To keep an issue in one thread, the occasion is a tag
// and the line number is left out.
export function issueSubject(
  type: Occasion,
  issue: Pick<Issue, 'project' | 'environment' | 'title' | 'finding' | 'file' | 'level'> &
    Partial<Pick<Issue, 'function' | 'line'>>,
): string {
  const tags = [scopeOf(issue), issue.level === 'fatal' && 'fatal', type !== 'new' && type]
  const file = issue.file && shortPath(issue.file)
  // A title that ends in its component must not lose that to the cut.
  const component = !issue.line && issue.title.endsWith(` in ${issue.function}`) ? issue.function : undefined
  const title = component ? issue.title.slice(0, -` in ${component}`.length) : issue.title
  const what = issue.finding ? part(issue.finding, MAX_FINDING_LENGTH) : part(title, MAX_TITLE_LENGTH)
  const place = file || (component && part(component))
  return joined([...tags.map((tag) => tag && `[${part(tag)}]`), what, place && `in ${place}`], ' ')
}

/** A file's name, with its folder where the name alone says nothing: `Cart/index.vue`. */
function shortPath(file: string): string {
  const segments = file.replace(/[?#].*/s, '').split(/[/\\]/)
  const needsFolder = /^index\.(?:vue|[jt]sx?)$/i.test(segments.at(-1)!) && !file.includes('://')
  return joined(
    segments.slice(needsFolder ? -2 : -1).map((segment) => part(segment)),
    '/',
  )
}

export function worseRelease({ release }: ReleaseAlert): string {
  return `Release ${part(formatRelease(release.name))} is worse than ${part(formatRelease(release.previous!.name))}`
}

function digestSubject(digest: DigestAlert): string {
  const [first, ...others] = digest.sections
  const scope = first && others.length === 0 ? part(scopeOf(first)) : 'Vue Witness'
  return `[${scope}] Digest: ${digestTotals(digest)}`
}

/** `3 new issues, 1 returned, 1,200 reports` */
export function digestTotals({ sections }: DigestAlert): string {
  const total = (count: (section: DigestAlert['sections'][number]) => number): number =>
    sections.reduce((sum, section) => sum + count(section), 0)
  const fresh = total((section) => section.new.issueCount)
  const returned = total((section) => section.returned.issueCount)
  return joined(
    [
      fresh > 0 ? counted(fresh, 'new issue') : 'no new issues',
      returned > 0 && `${number(returned)} returned`,
      counted(
        total((section) => section.reportCount),
        'report',
      ),
    ],
    ', ',
  )
}

function part(text: string, limit = MAX_NAME_LENGTH): string {
  // A mail program would decode `=?utf-8?…?=` into any text at all, and obey the marks that reverse text.
  const inert = oneLine(text.replace(/\p{Bidi_Control}/gu, '')).replaceAll('=?', '= ?')
  return storable(cut(inert, limit))
}

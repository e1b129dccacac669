import { missingLines, missingValue, type Issue, type StoredReport } from '@vue-witness/protocol'
import { cut } from '../../text/clean.ts'

const MAX_FRAMES = 5
const MAX_LINE_LENGTH = 160
/** GitHub, and the usual proxies, refuse a URL of about 8,000 characters. */
const MAX_URL_LENGTH = 7000
const PLACEHOLDER = /\{(title|body|url|id|project|environment|release|file|line)\}/g

/** Fills in a project's `trackerUrl`. A tracker may be public, so it gets only a report's frames and the way to its missing value. */
export function ticketUrl(pattern: string, issue: Issue, report: StoredReport | null, url: string): string {
  const { id, project, environment, lastRelease: release, file, line } = issue
  const title = issue.finding ?? issue.title
  const link = (body: string[]): string =>
    fill(withPlaceholders(pattern), {
      id,
      title,
      project,
      environment,
      release,
      file,
      line,
      url,
      body: body.join('\n\n'),
    })
  const whole = link([url, figuresOf(issue), codeOf(issue.title, report)])
  return whole.length <= MAX_URL_LENGTH ? whole : link([url])
}

/** A bare address gets the parameters that GitHub and Gitea take. */
function withPlaceholders(pattern: string): string {
  return pattern.match(PLACEHOLDER)
    ? pattern
    : `${pattern}${pattern.includes('?') ? '&' : '?'}title={title}&body={body}`
}

function fill(pattern: string, values: Record<string, string | number | null>): string {
  return pattern.replace(PLACEHOLDER, (_placeholder, name: string) =>
    encodeURIComponent(String(values[name] ?? '').toWellFormed()),
  )
}

function figuresOf({ count, users, anonymousVisits, firstSeen }: Issue): string {
  const anonymous = anonymousVisits ? ` Anonymous visits: ${anonymousVisits}.` : ''
  return `Reports: ${count}. Users: ${users}.${anonymous} First seen: ${firstSeen}.`
}

/** Indented, so that Markdown takes whatever a report says for code. */
function codeOf(title: string, report: StoredReport | null): string {
  const missing = report && missingValue(report)
  const mapped = (report?.frames ?? []).filter(({ inApp, unmapped }) => inApp && !unmapped).slice(0, MAX_FRAMES)
  const places = mapped.map(
    ({ file, line, function: name }) => `  at ${name ?? '?'} (${file}${line ? `:${line}` : ''})`,
  )
  return [title, ...places, ...(missing ? missingLines(missing) : [])]
    .map((text) => `    ${cut(text.replace(/[\r\n]/g, ' '), MAX_LINE_LENGTH)}`)
    .join('\n')
}

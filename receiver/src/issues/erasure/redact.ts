import type { Issue, StoredReport } from '@vue-witness/protocol'
import type { Person } from './person.ts'

const NOTICE = "This report's user was erased, with its page, breadcrumbs, props, tags and data."
/** These say where a report or an issue belongs, or whose it is. */
const IDENTITY = new Set(['id', 'project', 'environment', 'release', 'user', 'assignee'])
/** An app chooses what these hold, so it can look like a report or an issue without being one. */
const FREE_FORM = new Set(['data', 'props', 'params', 'query', 'tags'])

/** What a report's body has in common with a report in an alert. */
type Report = Omit<StoredReport, 'issueId' | 'frames' | 'causes' | 'finding'> & { causes: Thrown[] }
type Thrown = Pick<StoredReport, 'message' | 'stack'>

/** Copies stored JSON without a person: their reports keep only the fault, and other text loses each mention of them. */
export function redact<Value>(value: Value, person: Person, isFreeForm = false): Value {
  if (typeof value === 'string') return person.hideMentions(value) as Value
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((item) => redact(item, person, isFreeForm)) as Value
  const isRecord = !isFreeForm && (isReport(value) || isIssue(value))
  const fields = isRecord && isReport(value) && person.is(value.user) ? strip(value, person) : value
  const entries = Object.entries(fields).map(([key, inner]) =>
    isRecord && IDENTITY.has(key)
      ? [key, inner]
      : [person.hideMentions(key), redact(inner, person, isFreeForm || FREE_FORM.has(key))],
  )
  const title = isRecord && isIssue(value) && person.issueIds.has(value.id) && { title: person.hideNames(value.title) }
  return { ...Object.fromEntries(entries), ...title }
}

function isReport(value: object): value is Report {
  const { receivedAt, message, stack, causes } = value as Partial<Report>
  const isThrown = (thrown: Partial<Thrown> | null): boolean =>
    typeof thrown?.message === 'string' && (thrown.stack === null || typeof thrown.stack === 'string')
  return (
    typeof receivedAt === 'string' && isThrown({ message, stack }) && Array.isArray(causes) && causes.every(isThrown)
  )
}

export function isIssue(value: object): value is Issue {
  return 'groupingVersion' in value && 'title' in value && typeof value.title === 'string'
}

/** What stays is what grouping needs, and a reader of the stack. */
function strip(report: Report, person: Person): Report {
  const { user, location, route, component, request, causes, explanation } = report
  person.learn(user!)
  return {
    ...withoutNames(report, person),
    causes: causes.map((cause) => withoutNames(cause, person)),
    user: null,
    location: /^https?:\/\/[^/?#]*/i.exec(location ?? '')?.[0] ?? null,
    route: route && { name: route.name, pattern: route.pattern, fullPath: route.pattern ?? '' },
    component: component && { ...component, props: undefined },
    request: request && { ...request, url: request.url && person.hideNames(request.url.replace(/[?#].*/s, '')) },
    ...('page' in report && typeof report.page === 'string' && { page: person.hideNames(report.page) }),
    fingerprint: report.fingerprint?.map((part) => person.hideNames(part)) ?? null,
    breadcrumbs: [],
    tags: {},
    data: {},
    explanation: explanation ? `${explanation} ${NOTICE}` : NOTICE,
  }
}

/** A name may also be a word of the code, so it is hidden only in the message, which V8 repeats above the frames. */
function withoutNames<Whole extends Thrown>(thrown: Whole, person: Person): Whole {
  const message = person.hideNames(thrown.message)
  return { ...thrown, message, stack: thrown.stack && thrown.stack.replace(thrown.message, () => message) }
}

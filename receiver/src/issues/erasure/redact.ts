import { hiding, type Hide } from './hide.ts'
import { quotesIn, type Report } from './quotes.ts'

const NOTICE = "This report's user was erased, with its page, breadcrumbs, props, tags and data."
/** These say where a report or an issue belongs and whose it is, or have one of a few values. */
const STRUCTURE = new Set(
  'id project environment release user assignee type kind level status noise time receivedAt browser os'.split(' '),
)
/** An app chooses what these hold, so any key in them may be personal. */
const FREE_FORM = new Set(['data', 'props', 'params', 'query', 'tags'])

/** Copies stored JSON, and hides something in its text. Frames that a map has resolved are the app's own code. */
export function hideIn<Value>(value: Value, hide: Hide, isFreeForm = false): Value {
  if (typeof value === 'string') return hide(value) as Value
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((item) => hideIn(item, hide, isFreeForm)) as Value
  if (!isFreeForm && 'inApp' in value && 'unmapped' in value && value.unmapped === null) return value
  const entries = Object.entries(value).map(([key, inner]) => {
    if (isFreeForm) return [hide(key), hideIn(inner, hide, true)]
    return [key, STRUCTURE.has(key) ? inner : hideIn(inner, hide, FREE_FORM.has(key))]
  })
  return Object.fromEntries(entries)
}

/** For the text of a person's own report, which also loses every personal value that it quotes. */
export function hidingQuotes(report: Report, names: string[]): Hide {
  return hiding([...names, ...quotesIn(report)])
}

/** What stays of a person's own report is the fault, for a reader of its stack and for late maps. */
export function strip<Whole extends Report>(report: Whole, hide: Hide): Whole {
  const { location, route, component, request, explanation } = report
  const stripped = {
    ...report,
    user: null,
    userAgent: null,
    location: originOf(location) ?? null,
    route: route && { name: route.name, pattern: route.pattern, fullPath: route.pattern ?? '' },
    ...('page' in report && { page: route?.pattern ?? null }),
    component: component && { ...component, props: undefined },
    request: request && { ...request, url: originOf(request.url) },
    relatedReportId: null,
    breadcrumbs: [],
    tags: {},
    data: {},
  }
  return { ...hideIn(stripped, hide), explanation: explanation ? `${hide(explanation)} ${NOTICE}` : NOTICE }
}

function originOf(url: string | null | undefined): string | undefined {
  return /^https?:\/\/[^/?#]*/i.exec(url ?? '')?.[0]
}

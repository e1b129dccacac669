import { MAX_BREADCRUMBS, type Breadcrumb } from '@vue-witness/protocol'
import { fieldsOf, isFields, listOf, textOf, wholeNumberOf, type Fields } from '../loose.ts'

const REQUESTS = new Set(['fetch', 'xhr', 'http', 'httplib'])
/** The SDK notes each event and trace that it has sent. */
const OWN_NOTES = new Set<unknown>(['sentry.event', 'sentry.transaction'])

export function toBreadcrumbs(given: unknown): Breadcrumb[] {
  // Keep one more than the limit, so that intake records that the list was truncated.
  return listOf(given)
    .slice(-MAX_BREADCRUMBS - 1)
    .filter((step): step is Fields => isFields(step) && !OWN_NOTES.has(step.category))
    .map((step) => {
      const breadcrumb = toBreadcrumb(step)
      breadcrumb.time = textOf(step.timestamp)
      return breadcrumb
    })
}

/** Of the SDK's own steps, only known fields are taken: the others hold a log call's arguments, or a request's body. */
function toBreadcrumb(step: Fields): Breadcrumb {
  const category = textOf(step.category) ?? ''
  const message = textOf(step.message) ?? ''
  const data = fieldsOf(step.data)
  const [to, url] = [textOf(data.to), textOf(data.url)]
  if (category === 'navigation' && to)
    return { type: 'route', message: to, data: { fullPath: to, from: textOf(data.from) } }
  if ((step.type === 'http' || REQUESTS.has(category)) && url) return toRequest(url, data, step.level)
  if (category === 'ui.click' || category === 'ui.input') return { type: category.slice('ui.'.length), message }
  if (category === 'console' || step.type === 'log')
    return { type: 'console', message, data: { level: step.level === 'warning' ? 'warn' : textOf(step.level) } }
  const type = category || (step.type !== 'default' && textOf(step.type)) || 'custom'
  return { type, message, data: isFields(step.data) ? step.data : undefined }
}

function toRequest(url: string, data: Fields, level: unknown): Breadcrumb {
  const method = textOf(data.method ?? data['http.method'] ?? data['http.request.method'])?.toUpperCase() ?? 'GET'
  const given = wholeNumberOf(data.status_code ?? data['http.response.status_code'])
  const status = given ?? (level === 'error' ? 0 : undefined)
  const outcome = status === undefined ? '' : ` ${status || 'failed'}`
  return { type: 'request', message: `${method} ${url}${outcome}`, data: { method, url, status } }
}

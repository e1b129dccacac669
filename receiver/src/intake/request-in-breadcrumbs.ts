import { MAX_MESSAGE_LENGTH, type Report, type RequestDetails } from '@vue-witness/protocol'
import { isNetworkFailure, isProgrammingError } from '../analysis/grouping/failed-request.ts'
import { STATUS_CODES } from '../platform/http/required.ts'
import { SECOND } from '../time/units.ts'
import { parseTime } from './parse/dates.ts'
import { fieldsOf } from './parse/fields.ts'

/** The longest time between a request's end and an error that is attributed to it. */
const MAX_DELAY = 2 * SECOND

type Thrown = Pick<Report, 'message' | 'time' | 'data' | 'breadcrumbs'> & { name?: string | null }

/**
 * The request that an error stands for, if one has just failed among the breadcrumbs and the error names its status.
 * Sentry's SDKs don't link an error to its request, and nor do the reports that the first release stored.
 */
export function requestInBreadcrumbs(report: Thrown): RequestDetails | undefined {
  const message = report.message.slice(0, MAX_MESSAGE_LENGTH)
  const step = report.breadcrumbs?.findLast(({ type, data, time }) => {
    const { status, url } = fieldsOf(type === 'request' && data)
    if (typeof status !== 'number' || typeof url !== 'string' || (status > 0 && status < 400)) return false
    const delay = (parseTime(report.time) ?? NaN) - (parseTime(time) ?? NaN)
    return delay <= MAX_DELAY && namesStatus(status, message, fieldsOf(report.data))
  })
  if (!step || isProgrammingError(report.name ?? null, message)) return undefined
  const { method = 'GET', url, status } = step.data as Required<RequestDetails>
  return { method: String(method), url, status }
}

/** `fields` are the error's own. */
function namesStatus(status: number, message: string, fields: Record<string, unknown>): boolean {
  if (status === 0) return isNetworkFailure(message)
  const statuses = [fields.status, fields.statusCode, fieldsOf(fields.response).status]
  const words = [`${status}`, '[Response]', '{}', STATUS_CODES[status]]
  return statuses.includes(status) || words.includes(message) || message.split(/[^\w.]+|\.(?!\d)/).includes(`${status}`)
}

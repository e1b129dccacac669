import { randomUUID } from 'node:crypto'
import {
  MAX_BREADCRUMBS,
  MAX_CAUSES,
  MAX_MESSAGE_LENGTH,
  MAX_STACK_LENGTH,
  type Breadcrumb,
  type Cause,
  type RequestDetails,
  type RouteDetails,
  type User,
} from '@vue-witness/protocol'
import { z } from 'zod'
import type { Thrown } from '../../analysis/frames/resolve-stack.ts'
import { pageOf, queryOf } from '../../analysis/page.ts'
import type { IncomingReport, ReportDetails, ReportHead } from '../../issues/reports/parts.ts'
import { describeProblem } from '../../platform/describe-problem.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { memoize } from '../../platform/memoize.ts'
import type { EveryField } from '../../platform/shapes.ts'
import { cleanName, cleanRelease } from '../../text/clean.ts'
import { replaceLong } from '../../text/search.ts'
import { toIso } from '../../time/units.ts'
import { readCalls, readDebugIds } from './calls.ts'
import { Cleaner } from './cleaner.ts'
import { plausibleTime, parseTime, normaliseTime } from './dates.ts'
import { MAX_NESTING, measure } from './measure.ts'
import { REPORT_ID, reportSchema, type SentReport } from './schema.ts'
import { withoutSecretParams } from './secret-params.ts'
import { describeUserAgent } from './user-agent.ts'
import { hookName } from './vue-info.ts'

const MAX_LABEL_LENGTH = 200
const MAX_URL_LENGTH = 2048
const MAX_USER_AGENT_LENGTH = 512
const MAX_CAUSE_STACK_LENGTH = 16_384
const MAX_BREADCRUMB_LENGTH = 1024
const MAX_DATA_LENGTH = 16_384
const MAX_SMALL_DATA_LENGTH = 4096
const MAX_LIST_LENGTH = 30
const MAX_CACHED_LENGTH = 100_000
const LARGE_REPORT_SIZE = 8000

const compiledSchema = z.compile(reportSchema, { strict: true })
const cachedPageOf = memoize(pageOf, MAX_CACHED_LENGTH)

export interface Arrival {
  project: string
  time: number
  /** The request's header, for a report that names none. */
  userAgent?: string | undefined
}

/** `sent` is the checked report, with its routes' secret params masked. */
export type ParsedReport = IncomingReport & { sent: SentReport }

/** Checks and cleans one report. A refusal is returned, so that it can't harm the rest of a batch. */
export function readReport(value: unknown, arrival: Arrival): ParsedReport | HttpError {
  const checked = compiledSchema.safeParse(withShortLists(value))
  if (!checked.success) return new HttpError(400, 'invalid_report', describeProblem(checked.error.issues[0]!))
  const extent = measure(value)
  // What is too deep may lie in an unknown field, which the check has dropped.
  const deep =
    extent.isTooDeep && Object.entries(checked.data).find(([, inner]) => measure(inner, MAX_NESTING - 1).isTooDeep)
  if (deep)
    return new HttpError(400, 'nesting_too_deep', `${deep[0]}: is nested past the limit of ${MAX_NESTING} levels`)
  const sent = withoutSecretParams(checked.data)
  const clean = new Cleaner()
  const head = readHead(sent, arrival, clean)
  const tags = sent.tags ? readTags(sent.tags, clean) : undefined
  // Details are mostly cleaned in the commit, if the report is kept. A large report's would hold the write lock for long.
  let details = extent.size > LARGE_REPORT_SIZE ? readDetails(sent, arrival, clean, tags) : undefined
  return {
    head,
    tags,
    sent,
    hasOwnId: sent.id != null,
    details: () => (details ??= readDetails(sent, arrival, clean, tags)),
  }
}

/**
 * Cuts long lists before validation, which would be slow. One extra item stays, so that the cleaner still records the
 * cut.
 */
function withShortLists(value: unknown): unknown {
  let report = shorten(value, 'breadcrumbs', -MAX_BREADCRUMBS - 1)
  report = shorten(report, 'causes', MAX_CAUSES + 1)
  report = shorten(report, 'fingerprint', MAX_LIST_LENGTH + 1)
  report = shorten(report, 'component', MAX_LIST_LENGTH + 1, 'ancestors')
  return shorten(report, 'clues', MAX_LIST_LENGTH + 1, 'origins')
}

/** A negative `limit` keeps the end of the list. With `innerKey`, the list is one level further in. */
function shorten(fields: unknown, key: string, limit: number, innerKey?: string): unknown {
  const given: unknown = (fields as Record<string, unknown> | null | undefined)?.[key]
  let short = given
  if (innerKey) short = shorten(given, innerKey, limit)
  else if (Array.isArray(given) && given.length > Math.abs(limit))
    short = limit < 0 ? given.slice(limit) : given.slice(0, limit)
  return short === given ? fields : { ...(fields as object), [key]: short }
}

function readHead(sent: SentReport, arrival: Arrival, clean: Cleaner): ReportHead {
  const { user, request, fingerprint } = sent
  const label = (field: string, value: unknown) => clean.optional(field, value, MAX_LABEL_LENGTH)
  const userAgent = clean.optional('userAgent', sent.userAgent ?? arrival.userAgent, MAX_USER_AGENT_LENGTH) ?? null
  const location = clean.optional('location', sent.location, MAX_URL_LENGTH) ?? null
  const { browser, os } = describeUserAgent(userAgent)
  const parts =
    fingerprint == null
      ? []
      : clean
          .list('fingerprint', [fingerprint].flat(), MAX_LIST_LENGTH)
          .flatMap((part) => label('fingerprint', part) ?? [])

  return {
    id: sent.id?.toLowerCase() ?? randomUUID(),
    project: arrival.project,
    environment: cleanName(String(sent.environment ?? '')) || 'production',
    release: cleanRelease(sent.release) || null,
    level: sent.level ?? 'error',
    name: label('name', sent.name) ?? null,
    message: clean.text('message', sent.message, MAX_MESSAGE_LENGTH),
    stack: readStack('stack', sent, MAX_STACK_LENGTH, clean),
    calls: readCalls('calls', sent.calls, clean),
    debugIds: readDebugIds(sent.debugIds, clean),
    count: sent.count ?? 1,
    location,
    userAgent,
    browser,
    os,
    capture: label('capture', sent.capture) ?? null,
    user: user
      ? ({
          id: label('user', user.id),
          name: label('user', user.name),
          email: label('user', user.email),
        } satisfies EveryField<User>)
      : null,
    request: request
      ? ({
          method: label('request', request.method),
          url: clean.optional('request', request.url, MAX_URL_LENGTH),
          route: label('request', request.route),
          operation: label('request', request.operation),
          status: request.status ?? undefined,
          reportId: REPORT_ID.test(request.reportId ?? '') ? request.reportId!.toLowerCase() : undefined,
          fromPage: request.fromPage || undefined,
        } satisfies EveryField<RequestDetails>)
      : null,
    fingerprint: parts.length > 0 ? parts : null,
    causes: clean.list('causes', sent.causes, MAX_CAUSES).map((cause): Thrown & Record<keyof Cause, unknown> => ({
      name: label('causes', cause.name) ?? null,
      message: clean.text('causes', cause.message ?? '', MAX_MESSAGE_LENGTH),
      stack: readStack('causes', cause, MAX_CAUSE_STACK_LENGTH, clean),
      calls: readCalls('causes', cause.calls, clean),
    })),
    componentName: label('component', sent.component?.name) ?? null,
    page:
      label('route', sent.route?.pattern) ??
      (location ? cachedPageOf(location) : (label('request', request?.route) ?? null)),
  }
}

function readStack(
  field: string,
  { message, stack }: Pick<Partial<SentReport>, 'stack'> & { message?: string | null },
  limit: number,
  clean: Cleaner,
): string | null {
  if (!stack) return null
  // V8 repeats the message above the frames, where a long one would push them past the limit.
  const short =
    message && message.length > MAX_MESSAGE_LENGTH
      ? replaceLong(stack, message, clean.text(field, message, MAX_MESSAGE_LENGTH))
      : stack
  // A frame in a data: URL can be longer than all the others together.
  const lines =
    short.length > limit
      ? short
          .split('\n')
          .map((line) => clean.text(field, line, MAX_MESSAGE_LENGTH + MAX_LABEL_LENGTH))
          .join('\n')
      : short
  const kept = clean.text(field, lines, limit)
  // Half a frame could pass for a whole one at another position.
  return lines.length > limit ? kept.slice(0, kept.lastIndexOf('\n') + 1) + '…' : kept
}

function readTags(sent: unknown, clean: Cleaner): ReportDetails['tags'] {
  const tags = Object.entries(clean.fields('tags', sent, MAX_SMALL_DATA_LENGTH))
  return Object.fromEntries(
    tags.map(([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)]),
  )
}

function readDetails(
  sent: SentReport,
  arrival: Arrival,
  clean: Cleaner,
  tags: ReportDetails['tags'] = {},
): ReportDetails {
  const { route, component } = sent
  const label = (field: string, value: unknown) => clean.optional(field, value, MAX_LABEL_LENGTH)
  const small = (field: string, fields: unknown) =>
    fields ? clean.fields(field, fields, MAX_SMALL_DATA_LENGTH) : undefined
  const { time, shift } = plausibleTime(parseTime(sent.time), arrival.time)
  const info = label('component', component?.info)

  return {
    time: toIso(time),
    receivedAt: toIso(arrival.time),
    route: route
      ? ({
          name: label('route', route.name),
          pattern: label('route', route.pattern),
          fullPath: clean.text('route', route.fullPath ?? '', MAX_URL_LENGTH),
          params: small('route.params', route.params),
          query: small('route.query', route.query ?? queryOf(route.fullPath ?? '')),
        } satisfies EveryField<RouteDetails>)
      : null,
    component: component
      ? ({
          name: label('component', component.name),
          ancestors: clean
            .list('component', component.ancestors, MAX_LIST_LENGTH)
            .flatMap((name) => label('component', name) ?? []),
          props: component.props ? clean.fields('component.props', component.props, MAX_DATA_LENGTH) : undefined,
          info,
          hook: info && hookName(info),
        } satisfies EveryField<NonNullable<ReportDetails['component']>>)
      : null,
    breadcrumbs: clean
      .list('breadcrumbs', sent.breadcrumbs, -MAX_BREADCRUMBS)
      .map((breadcrumb): EveryField<Breadcrumb> => ({
        type: label('breadcrumbs', breadcrumb.type) ?? 'custom',
        time: normaliseTime(breadcrumb.time, shift),
        message: clean.optional('breadcrumbs', breadcrumb.message, MAX_BREADCRUMB_LENGTH) ?? '',
        data: breadcrumb.data ? clean.fields('breadcrumbs', breadcrumb.data, MAX_BREADCRUMB_LENGTH) : undefined,
      })),
    tags,
    data: clean.fields('data', sent.data ?? {}, MAX_DATA_LENGTH),
    relatedReportId: label('relatedReportId', sent.relatedReportId)?.toLowerCase() ?? null,
    truncated: clean.truncated,
  }
}

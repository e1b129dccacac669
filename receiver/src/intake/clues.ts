import { isRuntime } from '@vue-witness/protocol'
import type { Fault, Sender, Witnessed } from '../analysis/grouping/fault.ts'
import { pageOf } from '../analysis/page.ts'
import type { ReportHead } from '../issues/reports/parts.ts'
import type { ReportBody } from '../issues/reports/stored.ts'
import { SECOND } from '../time/units.ts'
import { ownExtensionIds } from './analyse/own-extension.ts'
import { Cleaner } from './parse/cleaner.ts'
import { parseTime } from './parse/dates.ts'
import { fieldsOf } from './parse/fields.ts'
import type { SentReport } from './parse/schema.ts'
import { describeUserAgent } from './parse/user-agent.ts'
import { requestInBreadcrumbs } from './request-in-breadcrumbs.ts'

const MAX_ANCESTORS = 20
const MAX_ORIGINS = 10
const MAX_ROUTE_PARAMS = 100
const MAX_URL_LENGTH = 2048
const MAX_LABEL_LENGTH = 200
/** The longest time between a navigation and an error that is attributed to it. */
const MAX_DELAY = 2 * SECOND
const VISIT_ID = /^[\w.-]{1,64}$/
const NAMES_A_RECORD = /(?:id|slug|name|handle|key|code|sku|user)$/i

/** What grouping and counting need beside a report's head. Cleaning all of its details would cost far more. */
export interface Clues extends Pick<
  Fault,
  'ancestors' | 'origin' | 'routeIds' | 'leftPage' | 'code' | 'sender' | 'witnessed'
> {
  /** Empty unless the app is a browser extension. */
  extensionIds: string[]
  /** The stack of the call that logged the error. */
  loggedFrom: string | null
  /** The client's random id of the page load. It is not stored with the report. */
  visit: string | undefined
  /** When the page was loaded, if the breadcrumbs still reach that far. */
  loadedAt: number | undefined
}

/** A report that has passed its check, as it was sent or as it is stored. */
export type Checked = Pick<SentReport, 'time' | 'route' | 'component' | 'breadcrumbs' | 'data' | 'visit'> & {
  clues?: unknown
}

export function readClues(head: ReportHead, report: Checked): Clues {
  const { loggedFrom, ...told } = fieldsOf(report.clues)
  const witnessed = readWitnessed(told)
  const first = report.breadcrumbs?.[0]
  return {
    sender: senderOf(head),
    origin: head.location && (/^https?:\/\/[^/?#]*/i.exec(head.location)?.[0] ?? null),
    ancestors: report.component?.ancestors?.slice(0, MAX_ANCESTORS) ?? [],
    routeIds: head.request ? idsIn(report.route?.params) : [],
    leftPage: head.componentName === null ? pageBeingLeft(report) : null,
    code: head.request && codeOf(report),
    extensionIds: ownExtensionIds(head.location, witnessed.origins),
    witnessed,
    loggedFrom: typeof loggedFrom === 'string' ? new Cleaner().text('clues', loggedFrom, MAX_URL_LENGTH) : null,
    visit: report.visit && VISIT_ID.test(report.visit) ? report.visit : undefined,
    loadedAt: first?.type === 'route' && !fieldsOf(first.data).from ? parseTime(first.time) : undefined,
  }
}

/** Parses a stored report, to be grouped again. Those of the first release have no `clues`, and may lack their request. */
export function readStoredBody(json: string): ReportBody {
  const body: ReportBody = JSON.parse(json)
  if (!body.clues && senderOf(body) !== 'server') body.request ??= requestInBreadcrumbs(body) ?? null
  return body
}

function readWitnessed({
  aborted,
  leaving,
  offline,
  translated,
  recorded,
  origins,
}: Record<string, unknown>): Witnessed {
  const witnessed: Witnessed = {}
  if (aborted === true) witnessed.aborted = true
  if (leaving === true) witnessed.leaving = true
  if (offline === true) witnessed.offline = true
  if (translated === true) witnessed.translated = true
  if (typeof recorded === 'boolean') witnessed.recorded = recorded
  if (Array.isArray(origins))
    witnessed.origins = origins
      .slice(0, MAX_ORIGINS)
      .filter((origin) => typeof origin === 'string' && origin.length <= MAX_URL_LENGTH)
  return witnessed
}

function senderOf({ capture, userAgent, browser }: ReportHead): Sender {
  if (capture === 'server' || capture === 'process' || isRuntime(browser)) return 'server'
  return describeUserAgent(userAgent).isBot ? 'bot' : 'person'
}

/**
 * The page that was being left, if the error closely follows a navigation. A router announces the new route before Vue
 * unmounts the old page.
 */
function pageBeingLeft({ breadcrumbs, time }: Checked): string | null {
  const steps = breadcrumbs?.filter(({ type }) => type === 'route' || type === 'click') ?? []
  const last = steps.pop()
  const { from } = fieldsOf(last?.type === 'route' && last.data)
  if (typeof from !== 'string' || !((parseTime(time) ?? NaN) - (parseTime(last!.time) ?? NaN) <= MAX_DELAY)) return null
  const { pattern } = fieldsOf(steps.findLast(({ type }) => type === 'route')?.data)
  const clean = (text: string): string => new Cleaner().text('route', text, MAX_LABEL_LENGTH)
  return typeof pattern === 'string' ? clean(pattern) : pageOf(clean(from))
}

function codeOf({ data }: Checked): string | null {
  const { code } = fieldsOf(data)
  return typeof code === 'string' || typeof code === 'number'
    ? new Cleaner().text('data', `${code}`, MAX_LABEL_LENGTH)
    : null
}

function idsIn(params: unknown): string[] {
  const fields = fieldsOf(params)
  return Object.keys(fields)
    .slice(0, MAX_ROUTE_PARAMS)
    .flatMap((name) => {
      const value = fields[name]
      return value && typeof value === 'string' && NAMES_A_RECORD.test(name) ? value : []
    })
}

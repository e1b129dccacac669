import { DEFAULT_FINGERPRINT, MAX_MESSAGE_LENGTH, type Level, type Report } from '@vue-witness/protocol'
import { REPORT_ID } from '../../intake/parse/schema.ts'
import { requestInBreadcrumbs } from '../../intake/request-in-breadcrumbs.ts'
import { fieldsOf, listOf, pairsOf, textOf, type Fields } from '../loose.ts'
import { toBreadcrumbs } from './breadcrumbs.ts'
import { withoutContent } from './content.ts'
import { toData } from './data.ts'
import { toDebugIds } from './frames.ts'
import { readLogEntry } from './log-entry.ts'
import { captureOf, isFromPage, userAgentOf } from './origin.ts'
import { toPage, toServerRequest } from './request.ts'
import { toThrown } from './thrown.ts'
import { toComponent } from './vue.ts'

const LEVELS = new Map<unknown, Level>([
  ['fatal', 'fatal'],
  ['critical', 'fatal'],
  ['warning', 'warning'],
  ['warn', 'warning'],
  ['info', 'info'],
  ['log', 'info'],
  ['debug', 'info'],
])
const MAX_FINGERPRINT_PARTS = 100

/** The report that our own client would have sent in the event's place. */
export function toReport(event: Fields): Report {
  const capture = captureOf(event)
  const logged = readLogEntry(event)
  const thrown = toThrown(event, capture)
  const user = fieldsOf(event.user)
  const id = textOf(event.event_id) ?? ''
  const level = LEVELS.get(textOf(event.level)?.toLowerCase()) ?? 'error'
  const report: Report = {
    id: REPORT_ID.test(id) ? id.replaceAll('-', '') : undefined,
    time: textOf(event.timestamp),
    environment: textOf(event.environment),
    release: textOf(event.release),
    // Console errors start as warnings. Intake raises those that stand for real errors.
    level: capture === 'console' && level === 'error' ? 'warning' : level,
    capture,
    name: thrown.name,
    message: thrown.message ?? logged.text ?? '',
    stack: thrown.stack,
    calls: thrown.calls,
    causes: thrown.causes,
    debugIds: toDebugIds(event.debug_meta),
    userAgent: userAgentOf(event),
    component: toComponent(fieldsOf(event.contexts).vue),
    breadcrumbs: toBreadcrumbs(event.breadcrumbs),
    tags: toTags(event),
    data: toData(event, thrown.name, thrown.message === undefined ? undefined : logged.text),
    ...(isFromPage(event) ? toPage(event, capture) : { request: toServerRequest(event, capture) }),
  }
  if (thrown.setAside?.length) report.data = { ...report.data, otherErrors: thrown.setAside }
  if (user.id != null || user.email || user.username || user.name)
    report.user = { id: textOf(user.id), name: textOf(user.name ?? user.username), email: textOf(user.email) }
  // A log's template tells its entries apart better than their texts can.
  const byTemplate = thrown.message === undefined && logged.template ? ['logged', logged.template] : undefined
  const byMembers = thrown.members ? ['members', thrown.members] : undefined
  const own = toFingerprint(event, report)?.flatMap((part) => (part === DEFAULT_FINGERPRINT && byMembers) || part)
  report.fingerprint = own ?? byMembers ?? byTemplate
  if (isFromPage(event)) report.request ??= requestInBreadcrumbs(report)
  return withoutContent(report)
}

/** Sentry shows some fields of the event as tags too, and teams search by them. */
function toTags(event: Fields): Record<string, string> {
  const tags = { ...pairsOf(event.tags) }
  for (const name of ['server_name', 'logger', 'dist']) if (textOf(event[name])) tags[name] ??= event[name]
  if (!isFromPage(event) && textOf(event.transaction)) tags.transaction ??= event.transaction
  return tags as Record<string, string>
}

function toFingerprint(event: Fields, { name, message, level, tags }: Report): string[] | undefined {
  function valueOf(variable: string): string {
    if (variable.startsWith('tags.')) return textOf(tags?.[variable.slice('tags.'.length)]) ?? variable
    if (variable === 'type' || variable === 'error.type') return name ?? variable
    if (variable === 'message' || variable === 'value' || variable === 'error.value') return message
    if (variable === 'transaction' || variable === 'logger') return textOf(event[variable]) ?? variable
    // For a variable that is unknown, too many issues are better than one that hides faults.
    return variable === 'level' ? level! : DEFAULT_FINGERPRINT
  }

  const parts = listOf(event.fingerprint)
    .slice(0, MAX_FINGERPRINT_PARTS)
    .flatMap((part) => (typeof part === 'boolean' ? String(part) : (textOf(part) ?? [])))
    .map((part) => {
      const variable = /^\{\{ ?([\w.-]+) ?\}\}$/.exec(part)?.[1]
      // Any number of parts can name one long value.
      return variable ? valueOf(variable).slice(0, MAX_MESSAGE_LENGTH) : part
    })
  return parts.some((part) => part !== DEFAULT_FINGERPRINT) ? parts : undefined
}

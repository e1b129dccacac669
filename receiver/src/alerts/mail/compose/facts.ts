import {
  browserLabel,
  formatRelease,
  missingLines,
  missingValue,
  shapeOf,
  STATE_KEYS,
  type StoredReport,
} from '@vue-witness/protocol'
import { cut, oneLine } from '../../../text/clean.ts'
import type { Block } from '../message.ts'
import { counted, formatTime, joined } from '../wording.ts'
import { aside } from './trace.ts'

const MAX_ANCESTORS = 6
const MAX_FIELDS = 12
const MAX_VALUE_LENGTH = 400

/** Where, when and to whom it happened. */
export function factBlocks(report: StoredReport, timeZone: string | undefined): Block[] {
  const { component, route, request, user } = report
  const facts = {
    Component: component && trailOf(component),
    During: component?.hook,
    Page: report.location,
    Route: route && joined([route.pattern ?? route.fullPath, route.name && `(${route.name})`], ' '),
    Request: request && joined([request.method, request.url ?? request.route, statusOf(request.status)], ' '),
    Time: formatTime(report.time, timeZone),
    Release: report.release && formatRelease(report.release),
    [browserLabel([report.browser])]: joined([report.browser, report.os], ' on ') || report.userAgent,
    User: user && joined([user.name, user.email, user.id && `id ${user.id}`]),
  }
  const items = Object.entries(facts).flatMap(([name, value]) => (value ? [{ name, value: short(value) }] : []))
  return [{ type: 'facts', items }]
}

/** The path through the props or state to the missing value, and the values beside it. */
export function missingBlocks(report: StoredReport): Block[] {
  const missing = missingValue(report)
  return missing ? [{ type: 'lines', items: missingLines(missing).map(short) }] : []
}

export function propBlocks({ component }: StoredReport): Block[] {
  return fieldBlocks(component?.props ?? {}, shapeOf)
}

export function tagBlocks({ tags }: StoredReport): Block[] {
  return fieldBlocks(tags, (value) => JSON.stringify(value))
}

/**
 * Shows plain values, which the app chose to add. Objects and store state may hold personal data, so only their shape
 * is shown.
 */
export function dataBlocks({ data }: StoredReport): Block[] {
  return fieldBlocks(data, (value, name) =>
    typeof value === 'object' || STATE_KEYS.includes(name) ? shapeOf(value) : JSON.stringify(value),
  )
}

function fieldBlocks(fields: Record<string, unknown>, write: (value: unknown, name: string) => string): Block[] {
  const entries = Object.entries(fields)
  const items = entries
    .slice(0, MAX_FIELDS)
    .map(([name, value]) => ({ name: cut(oneLine(name), 40), value: short(write(value, name)), code: true }))
  return [
    { type: 'facts', items },
    ...aside(entries.length > MAX_FIELDS && `And ${counted(entries.length - MAX_FIELDS, 'more field')}.`),
  ]
}

function trailOf({ name, ancestors = [] }: NonNullable<StoredReport['component']>): string {
  if (!name && ancestors.length === 0) return ''
  const outermostFirst = [name ?? '(unnamed)', ...ancestors.slice(0, MAX_ANCESTORS)].reverse()
  return joined([ancestors.length > MAX_ANCESTORS && '…', ...outermostFirst], ' › ')
}

function statusOf(status: number | undefined): string | undefined {
  return status === undefined ? undefined : `→ ${status || 'no answer'}`
}

function short(value: string): string {
  return cut(oneLine(value), MAX_VALUE_LENGTH)
}

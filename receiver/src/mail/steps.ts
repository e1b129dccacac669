import type { Breadcrumb, StoredReport } from '@vue-witness/protocol'
import { cut, oneLine } from '../text/clean.ts'
import { DAY, HOUR, MINUTE, SECOND } from '../time.ts'
import type { Block } from './message.ts'
import { aside } from './trace.ts'
import { counted, joined } from './wording.ts'

const MAX_ROUTES_AND_CLICKS = 25
const MAX_OTHER_STEPS = 15
const MAX_STEP_LENGTH = 300

/** What led to the fault, oldest first. A chatty console or API never pushes out the routes and clicks. */
export function stepBlocks({ breadcrumbs, time, level }: StoredReport): Block[] {
  if (breadcrumbs.length === 0) return []
  const isByUser = ({ type }: Breadcrumb): boolean => type === 'route' || type === 'click'
  const kept = new Set([
    ...breadcrumbs.filter(isByUser).slice(-MAX_ROUTES_AND_CLICKS),
    ...breadcrumbs.filter((step) => !isByUser(step)).slice(-MAX_OTHER_STEPS),
  ])
  const steps = breadcrumbs
    .filter((step) => kept.has(step))
    .map((step) => ({
      when: before(Date.parse(time) - Date.parse(step.time ?? '')),
      kind: cut(oneLine(step.type), 10),
      text: cut(oneLine(describe(step)), MAX_STEP_LENGTH),
    }))
  const dropped = breadcrumbs.length - kept.size
  return [
    ...aside(dropped > 0 && `The dashboard has ${counted(dropped, 'earlier step')}.`),
    { type: 'steps', items: [...steps, { when: '', kind: level, text: 'This report', failed: true }] },
  ]
}

function describe({ type, message, data = {} }: Breadcrumb): string {
  const { name, duration, x, y } = data
  if (type === 'click' && typeof x === 'number' && typeof y === 'number' && x + y > 0)
 return `${message} (at ${Math.round(x)}, ${Math.round(y)})`
  if (type === 'route' && typeof name === 'string' && !message.includes(`(${name})`))
    return joined([message, `(${name})`], ' ')
  if (type === 'request' && typeof duration === 'number' && !/\d ?ms\b/.test(message))
    return `${message} (${Math.round(duration)} ms)`
  return message
}

/** Nothing, where the step has no time or the browser's clock can't be believed. */
function before(gap: number): string {
  if (!(gap >= 0 && gap < DAY)) return ''
  if (gap < 10 * SECOND) return `−${(gap / SECOND).toFixed(1)} s`
  if (gap < 2 * MINUTE) return `−${Math.round(gap / SECOND)} s`
  return gap < 2 * HOUR ? `−${Math.round(gap / MINUTE)} min` : `−${Math.round(gap / HOUR)} h`
}

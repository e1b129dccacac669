import type { HistoryEvent, Until } from '@vue-witness/protocol'
import { formatRelease, formatTime, plural } from '../ui/format.ts'

/** `until 3 Mar 2026, 09:00, or for 10 more reports` */
export function describeUntil({ time, count }: Until): string {
  return [time && `until ${formatTime(time)}`, count && `for ${plural(count, 'more report')}`]
    .filter(Boolean)
    .join(', or ')
}

type Resolution = Omit<Extract<HistoryEvent, { type: 'resolved' }>, 'type'>

/** Follows "resolved": ` in the release after 1.4.0`, or nothing where releases have no names. */
export function whereFixed({ fixedIn, fixedInNext, fixedAfter }: Resolution): string {
  if (fixedAfter) return ` in the release after ${formatRelease(fixedAfter)}`
  if (fixedInNext) return ' in the next release'
  return fixedIn ? ` in ${formatRelease(fixedIn)}` : ''
}

/** What follows the name of whoever did it. A return is no one's doing, and is a whole sentence. */
export function describeHistoryEvent(event: HistoryEvent, members: Map<string, string>): string {
  switch (event.type) {
    case 'note':
      return 'wrote'
    case 'resolved':
      return `resolved it${whereFixed(event)}`
    case 'ignored':
      return event.until ? `ignored it ${describeUntil(event.until)}` : 'ignored it'
    case 'reopened':
      return 'reopened it'
    case 'assigned':
      return event.assignee
        ? `assigned it to ${members.get(event.assignee) ?? event.assignee}`
        : 'took away its assignee'
    case 'merged':
      return `merged #${event.issueId} into it: ${event.title}`
    case 'returned':
      if (event.wasIgnored) return 'Its limit passed, and it opened again'
      if (!event.release) return 'It returned'
      return `It returned ${event.isRollback ? 'with the rollback to' : 'in'} ${formatRelease(event.release)}`
  }
}

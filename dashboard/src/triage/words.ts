import type { Deed, Until } from '@vue-witness/protocol'
import { formatRelease, formatTime, plural } from '../ui/format.ts'

/** `until 3 Mar 2026, 09:00, or for 10 more reports` */
export function describeUntil({ time, count }: Until): string {
  return [time && `until ${formatTime(time)}`, count && `for ${plural(count, 'more report')}`]
    .filter(Boolean)
    .join(', or ')
}

type Resolution = Omit<Extract<Deed, { type: 'resolved' }>, 'type'>

/** Follows "resolved": ` in the release after 1.4.0`, or nothing where releases have no names. */
export function whereFixed({ fixedIn, fixedInNext, fixedAfter }: Resolution): string {
  if (fixedAfter) return ` in the release after ${formatRelease(fixedAfter)}`
  if (fixedInNext) return ' in the next release'
  return fixedIn ? ` in ${formatRelease(fixedIn)}` : ''
}

/** What follows the name of whoever did it. A return is no one's doing, and is a whole sentence. */
export function describeDeed(deed: Deed, members: Map<string, string>): string {
  switch (deed.type) {
    case 'note':
      return 'wrote'
    case 'resolved':
      return `resolved it${whereFixed(deed)}`
    case 'ignored':
      return deed.until ? `ignored it ${describeUntil(deed.until)}` : 'ignored it'
    case 'reopened':
      return 'reopened it'
    case 'assigned':
      return deed.assignee ? `assigned it to ${members.get(deed.assignee) ?? deed.assignee}` : 'took away its assignee'
    case 'merged':
      return `merged #${deed.issueId} into it: ${deed.title}`
    case 'returned':
      if (deed.wasIgnored) return 'Its limit passed, and it opened again'
      if (!deed.release) return 'It returned'
      return `It returned ${deed.isRollback ? 'with the rollback to' : 'in'} ${formatRelease(deed.release)}`
  }
}

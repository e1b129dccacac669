import type { Context, Part } from '../context.ts'
import type { IssueListener } from '../intake/events.ts'

export function createAlerts(_context: Context): Part & IssueListener {
  return { routes: [], async onIssueEvents() {}, async onIssuesMerged() {} }
}

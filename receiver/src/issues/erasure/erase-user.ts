import type { Erased } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import { eraseFromAlerts } from './from-alerts.ts'
import { eraseFromSplits, eraseFromUsers, findIssuesMet, identify } from './from-counts.ts'
import { eraseFromIssues } from './from-issues.ts'
import { eraseFromReports } from './from-reports.ts'
import type { KeptAlerts } from './kept-alerts.ts'
import { Person } from './person.ts'

/**
 * The person's rows in `variant_users` are deleted last. They identify the person, so an interrupted erasure can be
 * repeated.
 */
export async function eraseUser(context: Context, alerts: KeptAlerts, project: string, given: string): Promise<Erased> {
  const person = new Person(given)
  await identify(context.store, project, given, person)
  const reports = await eraseFromReports(context, project, person)
  await findIssuesMet(context.store, project, person)
  await eraseFromSplits(context, project, person)
  await eraseFromIssues(context, alerts, project, person)
  const rewritten = await eraseFromAlerts(alerts, project, person)
  await eraseFromUsers(context, project, person)
  return { reports, issues: person.issueIds.size, alerts: rewritten }
}

import type { Erased } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import { eraseFromAlerts } from './from-alerts.ts'
import { eraseFromUsers } from './from-counts.ts'
import { eraseFromIssues } from './from-issues.ts'
import { eraseFromReports } from './from-reports.ts'
import { eraseFromSplits } from './from-splits.ts'
import type { KeptAlerts } from './kept-alerts.ts'
import type { Person } from './person.ts'
import { findIssuesMet } from './quotes.ts'

/** The person's rows in `users` go last, so an erasure that was interrupted can be repeated. */
export async function eraseUser(context: Context, alerts: KeptAlerts, person: Person): Promise<Erased> {
  const met = await findIssuesMet(context.store.scan, person)
  await eraseFromIssues(context, alerts, person, met)
  await eraseFromSplits(context, person, met)
  const reports = await eraseFromReports(context, person, met)
  // A repeat can't tell what titles quoted from their reports, so the alerts are edited even if a send hangs.
  await alerts.awaitSends().catch(async (error: unknown) => {
    await eraseFromAlerts(alerts, person, met)
    throw error
  })
  const rewritten = await eraseFromAlerts(alerts, person, met)
  await eraseFromUsers(context, person)
  return {
    reports,
    issues: new Set(met.values()).size,
    alerts: rewritten,
    ...(person.user && { erased: person.names }),
  }
}

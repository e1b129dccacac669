import type { IssueDetails, Split } from '@vue-witness/protocol'
import { sql } from 'kysely'
import type { Context } from '../platform/context.ts'
import type { Caller } from '../platform/http/caller.ts'
import type { Db } from '../platform/storage/store.ts'
import type { Facet, IssueRow } from '../platform/storage/tables/issues.ts'
import { toIso } from '../time/units.ts'
import type { Changes } from './change/index.ts'
import { proveFix } from './fix/proof.ts'
import { issueUrl, toIssue } from './issue.ts'
import { newestReport } from './reports/stored.ts'
import { findCause } from './reproduction/cause.ts'
import { linkedIssues } from './sides.ts'
import { ticketUrl } from './triage/ticket.ts'
import { decisionOf } from './triage/undo.ts'

const VALUES_PER_SPLIT = 10

export async function readDetails(
  { store: { scan: db }, config, publicUrl }: Context,
  changes: Changes,
  issue: IssueRow,
  caller: Caller,
): Promise<IssueDetails> {
  const report = (await newestReport(db, issue.id)) ?? null
  const trackerUrl = config.projects[issue.project]?.trackerUrl
  return {
    ...toIssue(issue),
    returnedAt: issue.returned_at === null ? null : toIso(issue.returned_at),
    ...decisionOf(issue),
    fix: await proveFix(db, issue),
    ticketUrl: trackerUrl ? ticketUrl(trackerUrl, toIssue(issue), report, issueUrl(publicUrl(), issue.id)) : null,
    splits: {
      release: await splitByRelease(db, issue.id),
      browser: await splitByFacet(db, issue.id, 'browser'),
      os: await splitByFacet(db, issue.id, 'os'),
      page: await splitByFacet(db, issue.id, 'page'),
    },
    newestReport: report,
    ...(await findCause(db, changes, issue)),
    linkedIssues: await linkedIssues(db, issue.id, caller),
  }
}

function splitByRelease(db: Db, issueId: number): Promise<Split> {
  return db
    .selectFrom('variants')
    .select([sql<string>`release`.as('value'), sql<number>`sum(count)`.as('count')])
    .where('issue_id', '=', issueId)
    .where('release', 'is not', null)
    .groupBy('release')
    .orderBy(sql`sum(count)`, 'desc')
    .orderBy('release')
    .limit(VALUES_PER_SPLIT)
    .execute()
}

function splitByFacet(db: Db, issueId: number, facet: Facet): Promise<Split> {
  return db
    .selectFrom('variant_facets')
    .select(['value', sql<number>`sum(count)`.as('count')])
    .where('variant_id', 'in', db.selectFrom('variants').select('id').where('issue_id', '=', issueId))
    .where('facet', '=', facet)
    .groupBy('value')
    .orderBy(sql`sum(count)`, 'desc')
    .orderBy('value')
    .limit(VALUES_PER_SPLIT)
    .execute()
}

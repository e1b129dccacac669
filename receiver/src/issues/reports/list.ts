import type { ReportList } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { contains } from '../../platform/storage/contains.ts'
import type { Store } from '../../platform/storage/store.ts'
import { toIso } from '../../time/units.ts'
import type { ReportBody } from './stored.ts'
import { userLabel } from './user.ts'

/** A sample keeps the first reports of every release, so it has no other bound. */
const MAX_LISTED_REPORTS = 5000

/** An issue's kept reports, newest first. `user` picks them as it picks issues in the list. */
export async function listReports({ scan, dialect }: Store, issueId: number, user?: string): Promise<ReportList> {
  const rows = await scan
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'reports.variant_id')
    .select(['uuid', 'received_at', 'release'])
    .where('issue_id', '=', issueId)
    .$if(!!user, (query) =>
      query.select('body').where(contains(dialect, sql.ref('body'), JSON.stringify(user).slice(1, -1))),
    )
    .orderBy('reports.id', 'desc')
    .limit(MAX_LISTED_REPORTS)
    .execute()
  const listed = user ? rows.filter(({ body }) => isFrom(JSON.parse(body!), user)) : rows
  return { reports: listed.map((row) => ({ id: row.uuid, receivedAt: toIso(row.received_at), release: row.release })) }
}

function isFrom({ user }: ReportBody, words: string): boolean {
  return ` ${userLabel(user)} `.toLowerCase().includes(` ${words.toLowerCase()} `)
}

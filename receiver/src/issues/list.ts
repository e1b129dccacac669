import {
  ISSUE_SORTS,
  MAX_ISSUES_PER_REQUEST,
  type IssueCounts,
  type IssueList,
  type IssueSort,
} from '@vue-witness/protocol'
import { sql, type Expression } from 'kysely'
import { z } from 'zod'
import type { Context } from '../platform/context.ts'
import type { Caller } from '../platform/http/caller.ts'
import { limitSchema } from '../platform/http/paging.ts'
import type { Store } from '../platform/storage/store.ts'
import { toIso } from '../time/units.ts'
import { readChart } from './chart.ts'
import { filtersSchema, matchingIssues, type Filters } from './filters.ts'
import { toIssue } from './issue.ts'
import { statusSchema } from './schemas.ts'

const SORT_VALUES: Record<IssueSort, Expression<number>> = {
  lastSeen: sql`last_seen`,
  firstSeen: sql`first_seen`,
  count: sql`count`,
  users: sql`users + anonymous_visits`,
}

export const listQuerySchema = filtersSchema.extend({
  status: statusSchema.optional().describe('Without it, issues of every status'),
  sort: z.enum(ISSUE_SORTS).default('lastSeen').describe('Highest or newest first'),
  limit: limitSchema(MAX_ISSUES_PER_REQUEST),
  cursor: z
    .string()
    .regex(/^\d{1,16}_\d{1,15}$/, { error: 'expected the "next" of an earlier answer' })
    .optional(),
})

/** With no project, it lists those of all that the caller may read. */
export async function listIssues(
  { store, now }: Context,
  caller: Caller,
  project: string | undefined,
  { status, sort, limit, cursor, ...filters }: z.output<typeof listQuerySchema>,
): Promise<IssueList> {
  const rank = SORT_VALUES[sort]
  let issues = matchingIssues(store, caller, project, filters)
  if (status) issues = issues.where('status', '=', status)
  // The cursor names a position and not an offset, so issues that arrive between two pages shift nothing.
  if (cursor) {
    const [value, id] = cursor.split('_').map(Number)
    issues = issues.where(sql<boolean>`(${rank}, id) < (${value}, ${id})`)
  }
  const rows = await issues
    .selectAll()
    .select(sql<number>`${rank}`.as('rank'))
    .orderBy(rank, 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute()

  const page = rows.slice(0, limit)
  const last = page.at(-1)
  const ids = page.map((row) => row.id)
  const { counts } = await readChart(store.scan, ids, '24h', now())
  return {
    issues: page.map((row) => ({
      ...toIssue(row),
      returnedAt: row.returned_at === null ? null : toIso(row.returned_at),
      sparkline: counts.get(row.id)!,
    })),
    next: last && rows.length > limit ? `${last.rank}_${last.id}` : null,
  }
}

export async function countIssues(
  store: Store,
  caller: Caller,
  project: string | undefined,
  filters: Filters,
): Promise<IssueCounts> {
  const rows = await matchingIssues(store, caller, project, filters)
    .select((eb) => ['status', eb.fn.countAll<number>().as('total')])
    .groupBy('status')
    .execute()
  return { open: 0, resolved: 0, ignored: 0, ...Object.fromEntries(rows.map((row) => [row.status, row.total])) }
}

import { sql } from 'kysely'
import type { Db } from '../../platform/storage/store.ts'

export type ListName = 'new' | 'returned' | 'frequent'

/** An issue's reports in this period and the one before, with the totals of the list that it is on. */
export interface Activity {
  id: number
  project: string
  environment: string
  /** `quiet` has those with reports only in the period before. */
  list: ListName | 'quiet'
  count: number
  previous: number
  /** Its rank on its list, from 1. */
  place: number
  list_issues: number
  list_count: number
  list_previous: number
}

/**
 * SQL for a variant's reports in this period (`count`), the one before (`previous`), and all earlier ones (`earlier`).
 */
const FIGURES = {
  running: {
    count: sql`variants.count - coalesce(total, 0)`,
    previous: sql`coalesce(period_count, 0)`,
    earlier: sql`coalesce(total, 0)`,
  },
  ended: {
    count: sql`coalesce(period_count, 0)`,
    previous: sql`coalesce(previous_count, 0)`,
    earlier: sql`coalesce(total - period_count, 0)`,
  },
}

export interface DigestPeriod {
  from: number
  to: number
  /** `ended` once every variant's count has been recorded in `digested_variants`. */
  state: keyof typeof FIGURES
}

/** The most frequent issues on each list of each environment, the most frequent first. */
export async function readActivity(scan: Db, { from, state }: DigestPeriod, perList: number): Promise<Activity[]> {
  const { count, previous, earlier } = FIGURES[state]
  const { rows } = await sql<Activity>`
    with active as (
      select issues.id, project, environment, sum(${count}) as count, sum(${previous}) as previous,
        case
          when sum(${count}) = 0 then 'quiet'
          when sum(${earlier}) = 0 then 'new'
          when returned_at >= ${from} then 'returned'
          else 'frequent'
        end as list
      from issues join variants on issue_id = issues.id left join digested_variants on variant_id = variants.id
      where status <> 'ignored' and issues.noise is null and variants.noise is null
      group by issues.id
      having sum(${count}) + sum(${previous}) > 0
    ), placed as (
      select *, row_number() over lists as place, count(*) over lists as list_issues,
        sum(count) over lists as list_count, sum(previous) over lists as list_previous
      from active
      window lists as (
        partition by project, environment, list order by count desc, id
        rows between unbounded preceding and unbounded following)
    )
    select * from placed where place <= ${perList} order by count desc, id`.execute(scan)
  return rows
}

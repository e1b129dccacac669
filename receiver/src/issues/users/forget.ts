import { sql } from 'kysely'
import { sweepRows, type Stepping } from '../../platform/storage/steps.ts'

/** Forgets the ids, addresses and names of those who are left in no issue. */
export function forgetAbsentUsers(stepping: Stepping): Promise<void> {
  // Nested, so that neither database can change the order of the tables.
  const isInNoIssue = (key: string) => sql`(
    select 1 from variant_users where variant_users.user_key = ${sql.ref(key)} and users.project =
      (select project from issues where id = (select issue_id from variants where id = variant_id))
    limit 1) is null`
  return sweepRows(stepping, 'users', ['id'], sql`${isInNoIssue('users.user_key')} and ${isInNoIssue('users.address')}`)
}

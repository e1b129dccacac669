import type { StoredReport } from '@vue-witness/protocol'
import { sql, type Expression, type RawBuilder } from 'kysely'

export type SentUser = NonNullable<StoredReport['user']>

/** Apps and people spell one id or address in several ways. */
export function asKey(text: string): string {
  return text.trim().normalize().toLowerCase()
}

/** What a report's user is stored under: the id, or failing that the address or the name. */
export function userKey(user: SentUser | null | undefined): string | undefined {
  if (!user) return undefined
  return asKey(user.id ?? '') || asKey(user.email ?? '') || asKey(user.name ?? '') || undefined
}

export function isAddress(text: string): boolean {
  return /.@./.test(text)
}

/**
 * The key of the person whom a key belongs to. An address belongs to the id that it was reported with, if there is
 * exactly one. Any other key is a person of its own.
 */
export function personOf(project: Expression<unknown> | string, key: Expression<unknown> | string): RawBuilder<string> {
  return sql<string>`coalesce((
    select min(owners.user_key) from users as owners
    where owners.address = ${key} and owners.project = ${project} and owners.app_id is not null
    having min(owners.user_key) = max(owners.user_key)), ${key})`
}

/** Counts the people among some rows of `variant_users`, all of one issue. */
export function countPeople(issueId: number): RawBuilder<number> {
  const key = sql.ref('variant_users.user_key')
  const project = sql`(select project from issues where id = ${issueId})`
  // Only an address can belong to another key, and the others are spared the search.
  return sql<number>`count(distinct case when ${key} like '%@%' then ${personOf(project, key)} else ${key} end)`
}

import { groupBy } from '../../collections/group-by.ts'
import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { UserRow } from '../../platform/storage/tables/users.ts'
import { asKey, isAddress, type SentUser } from './key.ts'

/** An app may give everyone the id `anonymous`, and anyone can post further names for an id. */
const MAX_SPELLINGS = 100

export type UserRef = Pick<UserRow, 'project' | 'user_key'>
export type ReportedUser = UserRef & { user: SentUser }
type Spelling = Omit<UserRow, 'id'>

export interface Registered {
  /** The id of one of a user's rows in `users`. */
  idOf(user: UserRef): number
  /** The rows that were new. */
  added: UserRow[]
}

/** Stores each combination of id, address and name that is new. */
export async function registerUsers(tx: Db, reported: ReportedUser[]): Promise<Registered> {
  const byUser = groupBy(reported, nameOf)
  const stored = await withValues<UserRow>(
    tx,
    [...byUser.values()].map(([first]) => [first!.user_key, first!.project]),
    (values) =>
      `select users.* from (${values}) as wanted cross join users where user_key = column1 and project = column2`,
  )
  const known = groupBy(stored, nameOf)
  const fresh = [...byUser].flatMap(([name, own]) => {
    const spellings: Spelling[] = [...(known.get(name) ?? [])]
    const before = spellings.length
    for (const spelling of own.flatMap(spellingsOf))
      if (spellings.length < MAX_SPELLINGS && !spellings.some((other) => covers(other, spelling)))
        spellings.push(spelling)
    return spellings.slice(before)
  })
  const added = await insertRows<'users', UserRow>(tx, 'users', fresh, 'returning *')
  const ids = new Map([...stored, ...added].map((row) => [nameOf(row), row.id]))
  return { idOf: (user) => ids.get(nameOf(user))!, added }
}

function nameOf({ project, user_key }: UserRef): string {
  return `${project} ${user_key}`
}

/** An id that is an address is one of the user's addresses too. */
function spellingsOf({ project, user_key, user: { id, email, name } }: ReportedUser): Spelling[] {
  const addresses = [id, email].flatMap((text) => (text && isAddress(text) ? asKey(text) : []))
  const app_id = id?.trim() || null
  // What stands in `email` and is no address, such as `n/a`, must link no one.
  const spelling = { project, user_key, app_id, address: null, name: name?.trim() || null }
  if (addresses.length > 0) return addresses.map((address) => ({ ...spelling, address }))
  return [app_id || !email ? spelling : { ...spelling, app_id: email }]
}

/** Whether one spelling already says all that another does. */
function covers(one: Spelling, other: Spelling): boolean {
  return (
    (other.app_id === null || one.app_id !== null) &&
    (other.address === null || other.address === one.address) &&
    (other.name === null || other.name === one.name)
  )
}

/**
 * The issues whose count of users may be off once these users have changed: those that were met under one of their
 * addresses with no id, where the address also has an id.
 */
export async function issuesMetByAddress(tx: Db, users: UserRef[]): Promise<number[]> {
  const rows = await withValues<{ issue_id: number }>(
    tx,
    users.map(({ user_key, project }) => [user_key, project]),
    (values) => `
      select distinct issue_id from (${values}) as changed cross join users cross join variant_users cross join variants
      where users.user_key = column1 and users.project = column2
        and variant_users.user_key = users.address and variants.id = variant_id
        and (select 1 from users as owners where owners.address = users.address and owners.project = users.project
          and owners.user_key <> owners.address limit 1) = 1`,
  )
  return [...new Set(rows.map(({ issue_id }) => issue_id))]
}

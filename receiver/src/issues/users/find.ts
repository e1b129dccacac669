import type { KnownUser } from '@vue-witness/protocol'
import { sql, type RawBuilder } from 'kysely'
import { contains } from '../../platform/storage/contains.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import { asKey, personOf } from './key.ts'

const MAX_FOUND = 20

/** The keys that a person's reports are stored under. */
export function keysOf({ key, addresses, sharedAddresses }: KnownUser): string[] {
  return [...new Set([key, ...addresses.filter((address) => !sharedAddresses.includes(address))])]
}

/** The person whom an id or an address means. An address that several ids share means only its reports with no id. */
export async function findUser(db: Db, project: string, given: string): Promise<KnownUser | undefined> {
  const { key } = await db.selectNoFrom(personOf(project, asKey(given)).as('key')).executeTakeFirstOrThrow()
  const users = db.selectFrom('users').where('project', '=', project)
  const spellingsOf = (keys: string[]) =>
    users.selectAll().where('user_key', 'in', keys).orderBy('id', 'desc').execute()
  const own = await spellingsOf([key])
  if (own.length === 0) return undefined

  const addresses = distinct(own.map(({ address }) => address))
  const shared = await users
    .select('address')
    .distinct()
    .where('address', 'in', ['', ...addresses])
    .where('user_key', '<>', key)
    .where('app_id', 'is not', null)
    .execute()
  const id = distinct(own.map(({ app_id }) => app_id))[0] ?? null
  const user = { key, id, addresses, sharedAddresses: distinct(shared.map(({ address }) => address)), names: [] }
  return { ...user, names: distinct((await spellingsOf(keysOf(user))).map(({ name }) => name)) }
}

/** The users who have an id and share this address. It is empty unless there are several. */
export async function findSharers(db: Db, project: string, address: string): Promise<KnownUser[]> {
  const rows = await db
    .selectFrom('users')
    .select('user_key')
    .distinct()
    .where((eb) => eb.and({ project, address: asKey(address) }))
    .where('app_id', 'is not', null)
    .orderBy('user_key')
    .limit(MAX_FOUND)
    .execute()
  // An id that is itself this address is not in doubt.
  if (rows.length < 2 || (await findUser(db, project, address))?.id) return []
  return describeUsers(db, project, rows)
}

/** The users whom a search can mean: by id, address, whole words of the name, or the id of one of their reports. */
export async function searchUsers(store: Store, project: string, text: string): Promise<KnownUser[]> {
  const { scan } = store
  const reporter = await findReporter(scan, project, text)
  const { rows } = await sql<{ user_key: string }>`
    select user_key from (${matchingPeople(store, reporter ?? text, project)}) as people
    order by user_key limit ${MAX_FOUND}`.execute(scan)
  return describeUsers(scan, project, rows)
}

/** The key of a report's user. Its receipt still tells for a week after a later report has replaced it. */
export async function findReporter(db: Db, project: string, reportId: string): Promise<string | undefined> {
  const isReport = sql`project = ${project} and uuid = ${asKey(reportId)}`
  const { rows } = await sql<{ user_key: string }>`
    select user_key from reports where ${isReport} and user_key is not null
    union all select user_key from latest_reports where ${isReport}
    union all select user_key from users where id = (select user_id from receipts where ${isReport})`.execute(db)
  return rows[0]?.user_key
}

/** Selects the `project` and `user_key` of each key of the people whom a filter matches. */
export function matchingKeys(store: Store, text: string, project: string | undefined): RawBuilder<unknown> {
  return sql`
    with people as (${matchingPeople(store, text, project)})
    select project, user_key from people
    union select users.project, address from people cross join users
    where users.user_key = people.user_key and users.project = people.project
      and ${personOf(sql`users.project`, sql`users.address`)} = people.user_key`
}

/** A name counts only where the text is no one's id or address. */
function matchingPeople({ dialect }: Store, text: string, project: string | undefined): RawBuilder<unknown> {
  const inProject = project === undefined ? sql`true` : sql`project = ${project}`
  const exact = sql`select id from users where (user_key = ${asKey(text)} or address = ${asKey(text)}) and ${inProject}`
  const named = sql`select id from users where not exists (${exact}) and ${inProject}
    and ${contains(dialect, sql`' ' || name || ' '`, ` ${text} `)}`
  return sql`select distinct project, ${personOf(sql`users.project`, sql`users.user_key`)} as user_key from users
    where id in (${exact} union all ${named})`
}

async function describeUsers(db: Db, project: string, rows: { user_key: string }[]): Promise<KnownUser[]> {
  const users: KnownUser[] = []
  for (const { user_key } of rows) users.push(...[(await findUser(db, project, user_key)) ?? []].flat())
  return users
}

function distinct(values: (string | null)[]): string[] {
  return [...new Set(values.filter((value) => value !== null))]
}

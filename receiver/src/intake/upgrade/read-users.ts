import { sql } from 'kysely'
import { deferTasks } from '../../issues/deferred/tasks.ts'
import type { ReportBody } from '../../issues/reports/stored.ts'
import { asKey, isAddress, userKey, type SentUser } from '../../issues/users/key.ts'
import { issuesMetByAddress, registerUsers, type ReportedUser } from '../../issues/users/register.ts'
import type { Context } from '../../platform/context.ts'
import { updateRows } from '../../platform/storage/bulk.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'

const ROWS_PER_COMMIT = 500

/**
 * Finishes the migration that added `users`, before the receiver listens, so that no erasure can miss a report. Each
 * commit marks how far it got.
 */
export async function readEarlierUsers({ store, log }: Context): Promise<void> {
  for (const [table, read] of [
    ['unread_users', readLabels],
    ['unread_reports', readReports],
  ] as const) {
    const isUnfinished = () => store.db.selectFrom(table).selectAll().limit(1).executeTakeFirst()
    if (table === 'unread_reports' && (await isUnfinished())) log.info('Finding the user of each kept report, once')
    while (await isUnfinished()) await store.write(read)
  }
}

async function readLabels(tx: Db): Promise<void> {
  const rows = await tx.selectFrom('unread_users').selectAll().orderBy('id').limit(ROWS_PER_COMMIT).execute()
  if (rows.length === 0) return
  for (const { user_key } of rows) if (asKey(user_key) !== user_key) await respell(tx, user_key)
  await register(
    tx,
    rows.map(({ project, user_key, label }) => ({ project, user_key: asKey(user_key), user: userIn(label, user_key) })),
  )
  await tx.deleteFrom('unread_users').where('id', 'in', idsOf(rows)).execute()
}

/** A label is the key, then the address if the key is an id, then the name. */
function userIn(label: string, key: string): SentUser {
  const [, email, name] = /^ ?(\S+@\S+)? ?(.*)$/s.exec(label.slice(key.length))!
  return isAddress(key) && !email ? { email: key, name } : { id: key, email, name }
}

async function respell(tx: Db, key: string): Promise<void> {
  const met = tx.selectFrom('variant_users').select('variant_id').where('user_key', '=', key)
  const issues = await tx.selectFrom('variants').select('issue_id as id').distinct().where('id', 'in', met).execute()
  await deferTasks(tx, 'users', idsOf(issues))
  await sql`
    insert into variant_users (variant_id, user_key, last_seen)
    select variant_id, ${asKey(key)}, last_seen from variant_users where user_key = ${key}
    on conflict (variant_id, user_key) do update set last_seen = excluded.last_seen
    where excluded.last_seen > variant_users.last_seen`.execute(tx)
  await tx.deleteFrom('variant_users').where('user_key', '=', key).execute()
}

async function readReports(tx: Db): Promise<void> {
  const rows = await tx
    .selectFrom('reports')
    .select(['id', 'project', 'body'])
    .where('id', '>', tx.selectFrom('unread_reports').select('above'))
    .orderBy('id')
    .limit(ROWS_PER_COMMIT)
    .execute()
  if (rows.length === 0) return void (await tx.deleteFrom('unread_reports').execute())
  const keyed = rows.flatMap((row) => {
    const { user, time }: ReportBody = JSON.parse(row.body)
    const user_key = userKey(user)
    return user_key ? { ...row, user_key, occurred_at: Date.parse(time), user: user! } : []
  })
  await updateRows(
    tx,
    'reports',
    keyed.map(({ id, user_key, occurred_at }) => ({ id, user_key, occurred_at })),
  )
  await register(tx, keyed)
  await tx
    .updateTable('unread_reports')
    .set({ above: rows.at(-1)!.id })
    .execute()
}

async function register(tx: Db, users: ReportedUser[]): Promise<void> {
  const { added } = await registerUsers(tx, users)
  await deferTasks(tx, 'users', await issuesMetByAddress(tx, added))
}

import type { Member } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { groupBy } from '../../collections/group-by.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { MemberRow, RoleRow } from '../../platform/storage/tables/access.ts'
import { toIso } from '../../time/units.ts'

function selectMembers(db: Db) {
  const links = db
    .selectFrom('passes')
    .where('kind', '=', 'invitation')
    .where('member_id', '=', sql.ref<number>('members.id'))
  return db
    .selectFrom('members')
    .selectAll()
    .select(links.select(({ fn }) => fn.max('expires_at').as('time')).as('link_expires_at'))
}

export async function findMember(db: Db, id: number): Promise<Member | undefined> {
  const row = await selectMembers(db).where('id', '=', id).executeTakeFirst()
  return (
    row &&
    toMember(
      row,
      await db.selectFrom('member_roles').selectAll().where('member_id', '=', id).orderBy('project').execute(),
    )
  )
}

export async function listMembers(db: Db): Promise<Member[]> {
  const rows = await selectMembers(db).orderBy('id').execute()
  const roles = groupBy(await db.selectFrom('member_roles').selectAll().execute(), (role) => role.member_id)
  return rows.map((row) => toMember(row, roles.get(row.id) ?? []))
}

function toMember(row: MemberRow & { link_expires_at: number | null }, roles: RoleRow[]): Member {
  const hasPassword = row.password_hash !== null
  const hasSingleSignOn = row.oidc_subject !== null
  return {
    id: row.id,
    name: row.name,
    email: row.email,
    isAdmin: row.is_admin === 1,
    roles: Object.fromEntries(roles.map(({ project, role }) => [project, role])),
    state: row.disabled_at !== null ? 'disabled' : hasPassword || hasSingleSignOn ? 'active' : 'invited',
    hasPassword,
    hasSingleSignOn,
    signedInAt: row.signed_in_at === null ? null : toIso(row.signed_in_at),
    linkExpiresAt: row.link_expires_at === null ? null : toIso(row.link_expires_at),
  }
}

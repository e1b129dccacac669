import type { Member } from '@vue-witness/protocol'
import type { Insertable } from 'kysely'
import { HttpError } from '../../platform/http/errors.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { AccessTables } from '../../platform/storage/tables/access.ts'

const MAX_MEMBERS = 2000

type MemberChange = Partial<Pick<Member, 'name' | 'email' | 'isAdmin' | 'roles'> & { isDisabled: boolean }>

/** Gives the new member's id. */
export async function addMember(
  tx: Db,
  row: Insertable<AccessTables['members']>,
  roles: Member['roles'],
): Promise<number> {
  await refuseTakenEmail(tx, row.email)
  const { count } = await tx
    .selectFrom('members')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .executeTakeFirstOrThrow()
  if (count >= MAX_MEMBERS) throw new HttpError(409, 'too_many', `There are ${count} members, which is the most.`)
  const { id } = await tx.insertInto('members').values(row).returning('id').executeTakeFirstOrThrow()
  await setRoles(tx, id, roles)
  return id
}

export async function changeMember(tx: Db, member: Member, change: MemberChange, now: number): Promise<void> {
  const wasDisabled = member.state === 'disabled'
  const { id, name, email, isAdmin, isDisabled = wasDisabled } = { ...member, ...change }
  if (email !== member.email) {
    await refuseTakenEmail(tx, email)
    // The link may have gone to the wrong person.
    await endInvitations(tx, id)
    await tx.updateTable('issues').set({ assignee: email }).where('assignee', '=', member.email).execute()
  }
  if (isDisabled !== wasDisabled) {
    await tx
      .updateTable('members')
      .set({ disabled_at: isDisabled ? now : null })
      .where('id', '=', id)
      .execute()
    // Also when enabling: a request that was in flight during the disabling may have added a pass or token.
    await endPasses(tx, id)
    await tx.deleteFrom('tokens').where('member_id', '=', id).execute()
  }
  // An invitation that they created as an admin would let them sign in as another member.
  if (isDisabled || !isAdmin) await tx.deleteFrom('passes').where('granted_by', '=', id).execute()
  await tx
    .updateTable('members')
    .set({ name, email, is_admin: Number(isAdmin) })
    .where('id', '=', id)
    .execute()
  if (change.roles) await setRoles(tx, id, change.roles)
}

/** Ends a member's sessions and links. */
export async function endPasses(tx: Db, id: number): Promise<void> {
  await tx.deleteFrom('passes').where('member_id', '=', id).execute()
}

export async function endInvitations(tx: Db, id: number): Promise<void> {
  await tx.deleteFrom('passes').where('member_id', '=', id).where('kind', '=', 'invitation').execute()
}

async function setRoles(tx: Db, id: number, roles: Member['roles']): Promise<void> {
  const rows = Object.entries(roles).map(([project, role]) => ({ member_id: id, project, role }))
  await tx.deleteFrom('member_roles').where('member_id', '=', id).execute()
  if (rows.length > 0) await tx.insertInto('member_roles').values(rows).execute()
}

async function refuseTakenEmail(tx: Db, email: string): Promise<void> {
  const taken = await tx.selectFrom('members').select('id').where('email', '=', email).executeTakeFirst()
  if (taken) throw new HttpError(409, 'member_exists', `There is a member with the email ${email} already.`)
}

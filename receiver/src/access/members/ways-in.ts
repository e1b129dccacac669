// A "way in" is a member's credential. The first comes from an invitation link, or from single sign-on with the
// member's email. After that, only an invitation link sets a new one, which replaces the old. See docs/access.md.
import type { Db } from '../../platform/storage/store.ts'
import type { MemberRow } from '../../platform/storage/tables/access.ts'
import { endPasses } from './change.ts'

/** A password, or an account at the provider. */
export type WayIn = Pick<MemberRow, 'password_hash'> | Pick<MemberRow, 'oidc_issuer' | 'oidc_subject'>

export function hasWayIn({ password_hash, oidc_subject }: MemberRow): boolean {
  return password_hash !== null || oidc_subject !== null
}

/** Makes this the member's only way in, and ends their sessions and links. */
export async function setWayIn(tx: Db, id: number, way: WayIn): Promise<void> {
  await tx
    .updateTable('members')
    .set({ password_hash: null, oidc_issuer: null, oidc_subject: null, ...way })
    .where('id', '=', id)
    .execute()
  await endPasses(tx, id)
}

/** An admin made the link, so the member is exempt from the domain and group rules of single sign-on from now on. */
export async function setWayInByLink(tx: Db, id: number, way: WayIn): Promise<void> {
  await setWayIn(tx, id, way)
  await tx.updateTable('members').set({ is_invited: 1 }).where('id', '=', id).execute()
}

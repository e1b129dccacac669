import type { SignOnProblem } from '@vue-witness/protocol'
import type { OidcSettings } from '../../platform/config/oidc.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { MemberRow } from '../../platform/storage/tables/access.ts'
import { addMember } from '../members/change.ts'
import { hasWayIn, setWayIn, setWayInByLink, type WayIn } from '../members/ways-in.ts'
import type { Identity } from './identity.ts'

const USE_OWN_TENANT =
  "The issuer serves every tenant, so only a link lets someone in. To admit by email, domain or group, set oidc.issuer to your own tenant's."

export class SignOnRefusal extends Error {
  /** `advice` is for the receiver's log. */
  constructor(
    readonly problem: SignOnProblem,
    readonly advice?: string,
  ) {
    super(`Single sign-on was refused: ${problem}`)
  }
}

/** Finds or creates an identity's member, and returns the id. The provider authenticates; this decides on access. */
export async function admit(tx: Db, settings: OidcSettings, identity: Identity, now: number): Promise<number> {
  const { email, name, groups } = identity
  const belongs =
    settings.groups.some((group) => groups.includes(group)) ||
    settings.domains.some((domain) => email?.endsWith(`@${domain}`))

  const linked = await findLinked(tx, identity)
  if (linked) return requireAllowed(linked, belongs)
  // Anyone can set up a tenant, and give its accounts any email and any group.
  if (identity.isFromAnyTenant) throw new SignOnRefusal('unverified', USE_OWN_TENANT)
  if (!email) throw new SignOnRefusal('unverified')

  const existing = await tx.selectFrom('members').selectAll().where('email', '=', email).executeTakeFirst()
  if (existing && hasWayIn(existing)) throw new SignOnRefusal('taken')
  if (!existing && !belongs) throw new SignOnRefusal('not_admitted')
  const newcomer = { email, name: name ?? email.split('@')[0]!, is_admin: 0, created_at: now }
  const id = existing ? requireAllowed(existing, belongs) : await addMember(tx, newcomer, settings.roles)
  await setWayIn(tx, id, accountOf(identity))
  return id
}

/** Whoever holds a member's invitation is that member, whatever their email. */
export async function admitInvited(tx: Db, id: number, identity: Identity): Promise<number> {
  const linked = await findLinked(tx, identity)
  if (linked && linked.id !== id) throw new SignOnRefusal('taken')
  await setWayInByLink(tx, id, accountOf(identity))
  return id
}

function requireAllowed({ id, disabled_at, is_invited }: MemberRow, belongs: boolean): number {
  if (disabled_at !== null) throw new SignOnRefusal('disabled')
  if (!is_invited && !belongs) throw new SignOnRefusal('not_admitted')
  return id
}

function findLinked(tx: Db, identity: Identity): Promise<MemberRow | undefined> {
  return tx
    .selectFrom('members')
    .selectAll()
    .where((eb) => eb.and(accountOf(identity)))
    .executeTakeFirst()
}

function accountOf({ issuer, subject }: Identity): WayIn {
  return { oidc_issuer: issuer, oidc_subject: subject }
}

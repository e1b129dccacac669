import type { OidcSettings } from '../../platform/config/oidc.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { MemberRow } from '../../platform/storage/tables/access.ts'
import { cut } from '../../text/clean.ts'
import { addMember } from '../members/change.ts'
import { hasWayIn, setWayIn, setWayInByLink, type WayIn } from '../members/ways-in.ts'
import type { Identity } from './identity.ts'
import { SignOnRefusal } from './refusal.ts'

const MAX_LOGGED_GROUPS_LENGTH = 1000

const USE_OWN_TENANT =
  "The issuer serves every tenant, so only a link lets someone in. To admit by email, domain or group, set oidc.issuer to your own tenant's."

/** Finds or creates an identity's member, and returns the id. The provider authenticates; this decides on access. */
export async function admit(tx: Db, settings: OidcSettings, identity: Identity, now: number): Promise<number> {
  const linked = await findLinked(tx, identity)
  if (linked) return requireAllowed(linked, settings, identity)
  // Anyone can set up a tenant, and give its accounts any email and any group.
  if (identity.isFromAnyTenant) throw new SignOnRefusal('unverified', USE_OWN_TENANT)
  if (identity.email === undefined)
    throw new SignOnRefusal('unverified', `${identity.doubt} An invitation's link needs no email.`)

  const { email, name } = identity
  const existing = await tx.selectFrom('members').selectAll().where('email', '=', email).executeTakeFirst()
  if (existing && hasWayIn(existing))
    throw new SignOnRefusal(
      'taken',
      'The claim "email" is that of a member with a password, or with another "iss" or "sub". To move them to this account, give them a new link.',
    )
  if (!existing) requireDomainOrGroup(settings, identity)
  const newcomer = { email, name: name ?? email.split('@')[0]!, is_admin: 0, created_at: now }
  const id = existing ? requireAllowed(existing, settings, identity) : await addMember(tx, newcomer, settings.roles)
  await setWayIn(tx, id, accountOf(identity))
  return id
}

/** Whoever holds a member's invitation is that member, whatever their email. */
export async function admitInvited(tx: Db, id: number, identity: Identity): Promise<number> {
  const linked = await findLinked(tx, identity)
  if (linked && linked.id !== id)
    throw new SignOnRefusal(
      'taken',
      `The claim "sub" is that of the member ${linked.email}. The link needs another account.`,
    )
  await setWayInByLink(tx, id, accountOf(identity))
  return id
}

function requireAllowed(member: MemberRow, settings: OidcSettings, identity: Identity): number {
  if (member.disabled_at !== null)
    throw new SignOnRefusal('disabled', `The member ${member.email} is disabled, under Settings › Members.`)
  if (!member.is_invited) requireDomainOrGroup(settings, identity)
  return member.id
}

function requireDomainOrGroup(settings: OidcSettings, identity: Identity): void {
  const { email, doubt, groups } = identity
  if (settings.groups.some((group) => groups.includes(group))) return
  if (settings.domains.some((domain) => email?.endsWith(`@${domain}`))) return
  const advice = [
    doubt ?? 'The claim "email" is in none of oidc.domains.',
    settings.groups.length > 0 ? describeGroups(settings.groupsClaim, identity) : 'oidc.groups is empty.',
    'An invitation needs neither.',
  ]
  throw new SignOnRefusal('not_admitted', advice.join(' '))
}

/** Lists the groups, since providers spell them as names, paths or ids. */
function describeGroups(claim: string, { groups, areGroupsWithheld }: Identity): string {
  if (areGroupsWithheld)
    return `The claim "${claim}" was withheld, as it has too many groups. Send only those assigned to the application.`
  if (groups.length === 0)
    return `The claim "${claim}" is missing or empty. Have the provider send it, and check oidc.groupsClaim and oidc.scope.`
  const listed = cut(JSON.stringify([...new Set(groups)]), MAX_LOGGED_GROUPS_LENGTH)
  return `The claim "${claim}" has none of oidc.groups, but ${listed}.`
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

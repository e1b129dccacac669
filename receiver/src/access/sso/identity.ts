import type { OidcSettings } from '../../platform/config/oidc.ts'
import { nameSchema } from '../schemas.ts'
import { readEmail, type Claims, type Email } from './email.ts'

/** A person is their issuer and subject. An email can pass to someone else. */
export type Identity = Email & {
  issuer: string
  subject: string
  /** What its owner knows the account by. It is only shown, and decides nothing. */
  account: string | undefined
  name: string | undefined
  groups: unknown[]
  /** Past 200 groups, Entra sends an address to ask at, and none of the groups. */
  areGroupsWithheld: boolean
  /** The provider serves many organisations, each of which makes its own claims, as Entra's `/common` does. */
  isFromAnyTenant: boolean
}

/** `issuer` is the one in the provider's metadata. A provider of many tenants has a pattern there. */
export function readIdentity(
  settings: Pick<OidcSettings, 'issuer' | 'domains' | 'trustEmail' | 'groupsClaim'>,
  idToken: Claims & { iss: string; sub: string },
  userInfo: Claims,
): Identity {
  const textOf = (claim: string): string | undefined => nameSchema.safeParse(userInfo[claim] || idToken[claim]).data
  return {
    ...readEmail(settings, idToken, userInfo),
    issuer: idToken.iss,
    subject: idToken.sub,
    account: textOf('email') ?? textOf('preferred_username') ?? textOf('name'),
    name: textOf('name'),
    groups: [idToken, userInfo].flatMap((claims) => claims[settings.groupsClaim] ?? []),
    areGroupsWithheld: Object.hasOwn(idToken._claim_names ?? {}, settings.groupsClaim),
    isFromAnyTenant: idToken.iss !== settings.issuer,
  }
}

import type { OidcSettings } from '../../platform/config/oidc.ts'
import { emailSchema, nameSchema } from '../schemas.ts'

const GOOGLE = 'https://accounts.google.com'

export type Claims = Record<string, unknown>

/** A person is their issuer and subject. An email can pass to someone else. */
export interface Identity {
  issuer: string
  subject: string
  /** Only if the provider vouches for it. */
  email: string | undefined
  name: string | undefined
  groups: unknown[]
  /** The provider serves many organisations, each of which makes its own claims, as Entra's `/common` does. */
  isFromAnyTenant: boolean
}

/** `issuer` is the one in the provider's metadata. A provider of many tenants has a pattern there. */
export function readIdentity(
  { issuer, domains, trustEmail, groupsClaim }: Pick<OidcSettings, 'issuer' | 'domains' | 'trustEmail' | 'groupsClaim'>,
  idToken: Claims & { iss: string; sub: string },
  userInfo: Claims,
): Identity {
  if (idToken.sub === '') throw new Error('The ID token has an empty subject')
  const sources = [idToken, userInfo]
  const claimed = userInfo.email ?? idToken.email
  const email = emailSchema.safeParse(claimed).data
  // `email_verified: true` counts only for the email in the same claims, and any other value in either source overrides
  // it. Some providers send it as a string.
  const verdicts = sources.filter((claims) => claims.email_verified != null)
  const isDenied = verdicts.some(({ email_verified }) => email_verified !== true && email_verified !== 'true')
  const isVerified = !isDenied && (trustEmail || verdicts.some((claims) => claims.email === claimed))
  const isVouchedFor = isVerified && (idToken.iss !== GOOGLE || isHostedByGoogle(email, idToken.hd, domains))
  return {
    issuer: idToken.iss,
    subject: idToken.sub,
    email: isVouchedFor ? email : undefined,
    name: nameSchema.safeParse(userInfo.name ?? idToken.name).data,
    groups: sources.flatMap((claims) => claims[groupsClaim] ?? []),
    isFromAnyTenant: idToken.iss !== issuer,
  }
}

/**
 * Anyone can open a private Google account under their work address, and it stays "verified" after they have left.
 * Only an account that an organisation manages has the claim `hd`, which is that organisation's domain.
 */
function isHostedByGoogle(email: string | undefined, hd: unknown, admittedDomains: string[]): boolean {
  const domain = email?.split('@')[1]
  return domain === 'gmail.com' || (typeof hd === 'string' && [domain, ...admittedDomains].includes(hd.toLowerCase()))
}

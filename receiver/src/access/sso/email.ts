import type { OidcSettings } from '../../platform/config/oidc.ts'
import { emailSchema } from '../schemas.ts'

const GOOGLE = 'https://accounts.google.com'
const TRUST = 'if no one can choose their own address at the provider, set oidc.trustEmail to true'

export type Claims = Record<string, unknown>

/** An address that the provider vouches for, or that the admin trusts it with. Otherwise `doubt` tells the log why not. */
export type Email = { email: string; doubt?: undefined } | { email?: undefined; doubt: string }

export function readEmail(
  { domains, trustEmail }: Pick<OidcSettings, 'domains' | 'trustEmail'>,
  idToken: Claims,
  userInfo: Claims,
): Email {
  const claimed = userInfo.email || idToken.email
  const signInName = entraSignInName(idToken)
  const email = emailSchema.safeParse(claimed || (trustEmail && signInName)).data
  if (!email) {
    if (claimed) return { doubt: 'The claim "email" is not an email address. Correct it at the provider.' }
    const fix = signInName
      ? `Give the account an email, or use its "preferred_username": ${TRUST}.`
      : 'Give the account an email, and check that the client may have the scope "email" and that oidc.scope has it.'
    return { doubt: `There is no claim "email". ${fix}` }
  }
  if (idToken.iss === GOOGLE && !isHostedByGoogle(email, idToken.hd, domains))
    return { doubt: `The claim "hd" is missing, or is neither the email's domain nor one of oidc.domains.` }
  if (trustEmail) return { email }

  // `email_verified: true` counts only for the email in the same claims, and any other value in either source overrides
  // it. Some providers send it as a string.
  const verdicts = [idToken, userInfo].filter((claims) => claims.email_verified != null)
  if (verdicts.some(({ email_verified }) => email_verified !== true && email_verified !== 'true'))
    return { doubt: `The claim "email_verified" is not true. Have the address verified, or, ${TRUST}.` }
  if (!verdicts.some((claims) => claims.email === claimed))
    return { doubt: `The email came with no claim "email_verified". Have the provider send it, or, ${TRUST}.` }
  return { email }
}

/**
 * Entra, known by the claim `tid`, sends no email for an account with no mailbox. The name that it signs in with is set
 * by the tenant's admins, unless it is a guest, whose `idp` is another tenant. Elsewhere people may pick their own.
 */
function entraSignInName({ tid, idp = tid, preferred_username }: Claims): string | undefined {
  const isOfTenant = typeof tid === 'string' && typeof idp === 'string' && idp.includes(tid)
  return isOfTenant ? emailSchema.safeParse(preferred_username).data : undefined
}

/**
 * Anyone can open a private Google account under their work address, and it stays "verified" after they have left.
 * Only an account that an organisation manages has the claim `hd`, which is that organisation's domain.
 */
function isHostedByGoogle(email: string, hd: unknown, admittedDomains: string[]): boolean {
  const domain = email.split('@')[1]
  return domain === 'gmail.com' || (typeof hd === 'string' && [domain, ...admittedDomains].includes(hd.toLowerCase()))
}

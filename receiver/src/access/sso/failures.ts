import { maskSecrets } from '@vue-witness/protocol'
import { cut, oneLine } from '../../text/clean.ts'
import { SignOnRefusal } from './refusal.ts'

const MAX_REASON_LENGTH = 600

/** What openid-client's errors may have. `error` is the provider's code, and `code` the library's. */
interface Failure extends Error {
  code?: string
  status?: number
  error?: string
  error_description?: string
  cause?: { message?: string; code?: string; status?: number; attribute?: string; body?: { issuer?: string } }
}

const ADVICE_BY_STEP = {
  discovery:
    'Check oidc.issuer: the receiver must reach /.well-known/openid-configuration under it. For a private certificate authority, set NODE_EXTRA_CA_CERTS.',
  tokens:
    'Check that the client with oidc.clientId may use the authorization code flow and gets unencrypted ID tokens, and that the receiver can reach the token_endpoint of oidc.issuer.',
  userInfo:
    'Check that the receiver can reach the userinfo_endpoint of oidc.issuer, and that oidc.scope gives access to it.',
}

const CLIENT_ADVICE =
  "Check oidc.clientId and oidc.clientSecret, which may have expired, and that oidc.clientAuth ('basic' or 'post') is the method that the client is registered with."

const ADVICE_BY_CODE = new Map([
  ['access_denied', 'The person cancelled, or the provider does not let them use the client with oidc.clientId.'],
  ['invalid_scope', 'Allow the client that scope at the provider, or set oidc.scope to those that it has.'],
  [
    'invalid_grant',
    "The code was spent or late, or the client's redirect address is not publicUrl followed by /api/sign-on-callback.",
  ],
  ['OAUTH_JWT_CLAIM_COMPARISON_FAILED', 'In the ID token, "iss" must be oidc.issuer, and "aud" oidc.clientId.'],
  ['OAUTH_JWT_TIMESTAMP_CHECK_FAILED', 'Check the clocks of both machines, against the claims "exp" and "nbf".'],
  [
    'OAUTH_HTTP_REQUEST_FORBIDDEN',
    "The metadata of oidc.issuer has an http:// endpoint. Correct the provider's public address, or its proxy's X-Forwarded-Proto.",
  ],
])

/** Keycloak answers a wrong secret with `unauthorized_client`. A 401 with a challenge reaches us with no code. */
export function isClientRefused(thrown: unknown): boolean {
  const { error, status } = thrown as Failure
  return error === 'invalid_client' || error === 'unauthorized_client' || status === 401
}

/** The library's errors can hold the provider's whole answer, and a provider may quote the `secrets` that it was sent. */
export function explainFailure(step: keyof typeof ADVICE_BY_STEP, thrown: unknown, secrets: string[]): SignOnRefusal {
  const failure = thrown as Failure
  const { message, error, error_description, cause } = failure
  const status = failure.status ?? cause?.status
  const parts = [message, status && `HTTP ${status}`, error, error_description, cause?.message || cause?.code]
  const reason = secrets
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((text, secret) => text.replaceAll(secret, '[masked]'), parts.filter(Boolean).join(': '))
  return new SignOnRefusal('provider', adviceFor(step, failure), maskSecrets(cut(oneLine(reason), MAX_REASON_LENGTH)))
}

function adviceFor(step: keyof typeof ADVICE_BY_STEP, failure: Failure): string {
  const { error, code, cause } = failure
  if (cause?.attribute === 'issuer')
    return `The provider calls itself ${cause.body?.issuer}. Set oidc.issuer to that, or correct the provider's public address.`
  if (step === 'tokens' && isClientRefused(failure)) return CLIENT_ADVICE
  return ADVICE_BY_CODE.get(error ?? code ?? '') ?? ADVICE_BY_STEP[step]
}

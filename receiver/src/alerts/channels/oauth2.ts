import type { NodemailerError } from 'nodemailer'
import XOAuth2 from 'nodemailer/lib/xoauth2'
import type { SmtpOauth2 } from '../../platform/config/smtp-oauth2.ts'
import { ChannelFailure, explainNetworkError, quote } from './failure.ts'

export const OAUTH2_SETTING = 'smtpOauth2 (WITNESS_SMTP_OAUTH2)'

/** The part of the channel's time limit that the token server may use, so that the error names it if it hangs. */
const SHARE_FOR_TOKEN = 0.5

/**
 * Gets access tokens, and keeps each until it expires. It is kept apart from the transports, which last for one mail,
 * and whose `?logger=true` would print the token server's answers.
 */
export class AccessTokens extends XOAuth2 {
  readonly settings: SmtpOauth2

  constructor(settings: SmtpOauth2) {
    const { accessUrl, refreshToken, serviceClient, scope = '' } = settings
    // Nodemailer lacks the grant of client credentials, which differs from a refresh only in these parameters.
    const grant = refreshToken ? {} : { grant_type: 'client_credentials', refresh_token: '' }
    super({
      ...settings,
      accessUrl: new URL(accessUrl).href,
      ...(!serviceClient && { refreshToken: refreshToken ?? 'unused', customParams: { ...grant, scope } }),
    })
    this.settings = settings
  }

  /** Leaves out empty parameters, such as the secret of a client that has none. */
  override postRequest(...[url, form, ...rest]: Parameters<XOAuth2['postRequest']>): void {
    super.postRequest(url, Object.fromEntries(Object.entries(form).filter(([, value]) => value !== '')), ...rest)
  }

  /** The `auth` of a transport that has `timeout` milliseconds for its mail. */
  login(timeout: number): XOAuth2.Options & { type: 'OAuth2' } {
    this.options.requestTimeout = timeout * SHARE_FOR_TOKEN
    return {
      type: 'OAuth2',
      user: this.settings.user,
      provisionCallback: (_user, renew, done) =>
        this.getToken(renew, (error, token) => done(error && new ChannelFailure(explain(error, this.settings)), token)),
    }
  }
}

function explain(error: NodemailerError, settings: SmtpOauth2): string {
  const { host } = new URL(settings.accessUrl)
  const server = `The OAuth2 token server ${host}`
  // The parser's message quotes the answer, which may hold a token.
  if (error instanceof SyntaxError)
    return `${server} did not answer with JSON. Unless it is down, check accessUrl in ${OAUTH2_SETTING}.`
  // After `unauthorized_client:`, Microsoft's error number would be masked as a secret.
  const said = quote(error.message.replace(': ', ', '), [settings.clientSecret, settings.refreshToken])
  if (error.code === 'EOAUTH2') return `${server} gave no token (${said}). ${adviceFor(said, settings)}`
  return `${server} could not be reached. ${explainNetworkError(error, host) ?? `Check accessUrl in ${OAUTH2_SETTING}, and that no firewall blocks it (${said}).`}`
}

/** A refusal starts with one of the error codes of RFC 6749. */
function adviceFor(refusal: string, { serviceClient, refreshToken }: SmtpOauth2): string {
  const check = (keys: string): string => `Check ${keys} in ${OAUTH2_SETTING}`
  if (/^(temporarily_unavailable|server_error|internal_failure)/.test(refusal)) return 'That is temporary.'
  if (serviceClient)
    return `${check('user, serviceClient and privateKey')}, the account's domain-wide delegation, and this machine's clock.`
  if (/^(invalid|unauthorized|deleted)_client/.test(refusal))
    return `${check('clientId and clientSecret')}, and that the secret has not expired.`
  if (refusal.startsWith('invalid_grant') && refreshToken)
    return `Get a new refreshToken for ${OAUTH2_SETTING}: this one has expired, was revoked, or is another client's.`
  return `${check(refusal.startsWith('invalid_scope') ? 'scope' : 'accessUrl and the other keys')}.`
}

import type { NodemailerError, SMTPTransportOptions } from 'nodemailer'
import { ChannelFailure, explainNetworkError } from './failure.ts'
import { OAUTH2_SETTING } from './oauth2.ts'

export const TLS_PORT = 465
export const STARTTLS_PORT = 587
/** An unknown or too weak way to log in, Microsoft's policies, and Gmail, which takes no account's own password. */
const NEEDS_OAUTH2 = /^(504|534)|5\.7\.(30|139)\b|gsmtp/

/** `said` is the server's answer, or else the error's message, without secrets. */
export function explain(error: NodemailerError, options: SMTPTransportOptions, said: string): ChannelFailure {
  const ofLogin = explainLogin(error, options, said)
  if (ofLogin) return new ChannelFailure(`${options.host}:${options.port} ${ofLogin}`)
  if (error.rejectedErrors?.length) return refusedRecipients(error.rejectedErrors, [], options)
  if (error.code === 'EMESSAGE' && isFinal(error))
    return new ChannelFailure(`The server refused the mail itself (${said}).`, {
      ofThisAlert: true,
      final: true,
    })
  return new ChannelFailure(causeOf(error, options, said), { tooSlow: error.timeoutType === 'GREETING_TIMEOUT' })
}

function causeOf(
  error: NodemailerError,
  { host, port, secure, requireTLS, auth }: SMTPTransportOptions,
  said: string,
): string {
  const server = `${host}:${port}`
  const { command, message, responseCode, timeoutType } = error
  if (secure && /wrong version number|packet length too long|unknown protocol/i.test(message)) {
    return `${server} does not speak TLS from the start. Use smtp:// for it, which upgrades with STARTTLS (add ?secure=false on port ${TLS_PORT}), or the server's TLS port, usually ${TLS_PORT}.`
  }
  if (!secure && timeoutType === 'GREETING_TIMEOUT') {
    return `The mail server ${server} took the connection but sent no greeting, as a port does that expects TLS from the start. Use smtps:// for it, or the server's STARTTLS port, usually ${STARTTLS_PORT}. If the server is only slow, raise the channel's timeoutSeconds.`
  }
  if (timeoutType === 'CONNECT_TIMEOUT')
    return `The mail server ${server} did not answer. Check the host and port, and that no firewall blocks it.`
  const lacksStartTls = responseCode && (command === 'STARTTLS' || (command === 'EHLO' && requireTLS && isFinal(error)))
  if (lacksStartTls) {
    const fix = `Use smtps:// with its TLS port, usually ${TLS_PORT}, or its STARTTLS port, usually ${STARTTLS_PORT}.`
    if (auth?.type === 'OAuth2')
      return `${server} does not offer STARTTLS (${said}), so the OAuth2 token was not sent: it would go in clear. ${fix}`
    return auth
      ? `${server} does not offer STARTTLS (${said}), so the password was not sent: it would go in clear. ${fix} If the server needs no password, take it out of the SMTP URL.`
      : `${server} does not offer STARTTLS (${said}). ${fix}`
  }
  if (responseCode && responseCode >= 400 && !isFinal(error))
    return `${server} can't take mail for now (${said}). That is temporary, so it may take the mail later.`
  if (responseCode === 530 && !auth) {
    return `${server} wants credentials (${said}). Put USER:PASSWORD@ before the host in the SMTP URL, or for OAuth2 set ${OAUTH2_SETTING}.`
  }
  if (command === 'MAIL FROM' && isFinal(error)) {
    return `${server} refused the sender (${said}). Set WITNESS_MAIL_FROM to an address that this account may use.`
  }
  return explainNetworkError(error, server) ?? `${server} did not take the mail: ${said}`
}

/** Nothing if the error is not about the login. */
function explainLogin(error: NodemailerError, { auth }: SMTPTransportOptions, said: string): string | undefined {
  const { code, response = '', responseCode } = error
  // Microsoft's refusal of passwords counts at any step. From other servers, its code means other things.
  const isBasicOff = /5\.7\.30 Basic auth/i.test(response)
  if (!isBasicOff && (code !== 'EAUTH' || (responseCode && !isFinal(error)))) return undefined

  const hasToken = auth?.type === 'OAuth2'
  const useOauth2 = `To use OAuth2 in place of a password, set ${OAUTH2_SETTING}.`
  if (/SmtpClientAuthentication is disabled/i.test(response))
    return `takes no login for this mailbox (${said}). Turn on "Authenticated SMTP" for it. ${hasToken ? '' : useOauth2}`
  if (hasToken)
    return `refused the OAuth2 token (${said}). Check user and scope in ${OAUTH2_SETTING}, and that the app may send from that mailbox.`
  return isBasicOff || NEEDS_OAUTH2.test(response)
    ? `refused the password (${said}), and may take none for this account. ${useOauth2}`
    : `refused the user name or password (${said}). Check the credentials in the SMTP URL.`
}

export function refusedRecipients(
  errors: NodemailerError[],
  reached: string[],
  options?: SMTPTransportOptions,
): ChannelFailure {
  const final = errors.every(isFinal)
  const refusals = errors.map(({ recipient, response }) => `${recipient} (${response})`).join(', ')
  const login = options && !options.auth ? ', and whether the server wants credentials to relay mail' : ''
  const advice = final ? `Check the address${login}.` : 'It may take the mail later.'
  const others = reached.length > 0 ? ' The other recipients got the mail.' : ''
  return new ChannelFailure(`The server refused the recipient ${refusals}. ${advice}${others}`, {
    ofThisAlert: true,
    final,
    reached,
    missed: errors.length,
  })
}

function isFinal({ responseCode = 0 }: NodemailerError): boolean {
  return responseCode >= 500
}

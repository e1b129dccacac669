import { MASK } from '@vue-witness/protocol'
import { createTransport, type NodemailerError, type SendMailOptions, type SMTPTransportOptions } from 'nodemailer'
import { parseConnectionUrl } from 'nodemailer/lib/shared'
import { isThisMachine } from '../../text/this-machine.ts'
import { ChannelFailure, explainNetworkError } from './failure.ts'

const TLS_PORT = 465
const STARTTLS_PORT = 587
/**
 * The part of the channel's time limit that connecting may use. Nodemailer then times out first, and its error says
 * which step hung.
 */
const SHARE_FOR_CONNECTING = 0.9

export function smtpOptions(url: string): SMTPTransportOptions {
  const options = parseConnectionUrl(url) as SMTPTransportOptions
  const stated = new URL(url).searchParams.get('secure')
  // Nodemailer lets the scheme alone decide, so that smtp://host:465 hangs and `?secure=` is passed over.
  const secure = stated ? /^(true|1|yes)$/i.test(stated) : options.secure || options.port === TLS_PORT
  const port = options.port ?? (secure ? TLS_PORT : STARTTLS_PORT)
  // A `service` or a `proxy` leads elsewhere, whatever the URL's host is.
  const isLocal = isThisMachine(options.host ?? '') && !options.service && !('proxy' in options)
  // With this, nodemailer sends nothing in clear, whatever `ignoreTLS` and `opportunisticTLS` say.
  const requireTLS = (options.auth && !isLocal) || options.requireTLS
  // Each mail has a transport of its own, so a pool would only keep that one connection open. A `url` among the
  // parameters would override all of these.
  return { ...options, secure, port, requireTLS, pool: false, url: undefined } as SMTPTransportOptions
}

export function loginOf(url: string): string | undefined {
  return smtpOptions(url).auth?.user
}

export async function sendBySmtp(url: string, mail: SendMailOptions, timeout: number): Promise<void> {
  const limit = timeout * SHARE_FOR_CONNECTING
  const options = { dnsTimeout: limit, connectionTimeout: limit, greetingTimeout: limit, ...smtpOptions(url) }
  const { accepted, rejectedErrors = [] } = await createTransport(options)
    .sendMail(mail)
    .catch((error: NodemailerError) => {
      throw explain(error, options)
    })
  if (rejectedErrors.length > 0) throw refusedRecipients(rejectedErrors, accepted)
}

function explain(error: NodemailerError, options: SMTPTransportOptions): ChannelFailure {
  if (error.rejectedErrors?.length) return refusedRecipients(error.rejectedErrors, [], options)
  if (error.code === 'EMESSAGE' && isFinal(error))
    return new ChannelFailure(`The server refused the mail itself (${error.response}).`, {
      ofThisAlert: true,
      final: true,
    })
  const cause = causeOf(error, options)
  const password = options.auth && 'pass' in options.auth ? options.auth.pass : undefined
  // A server may quote what it was sent.
  return new ChannelFailure(password && error.response?.includes(password) ? cause.replaceAll(password, MASK) : cause, {
    tooSlow: error.timeoutType === 'GREETING_TIMEOUT',
  })
}

function causeOf(error: NodemailerError, { host, port, secure, requireTLS, auth }: SMTPTransportOptions): string {
  const server = `${host}:${port}`
  const { code, command, message, responseCode, timeoutType, response = message } = error
  if (secure && /wrong version number|packet length too long|unknown protocol/i.test(message)) {
    return `${server} does not speak TLS from the start. Use smtp:// for it, which upgrades with STARTTLS (add ?secure=false on port ${TLS_PORT}), or the server's TLS port, usually ${TLS_PORT}.`
  }
  if (!secure && timeoutType === 'GREETING_TIMEOUT') {
    return `${server} took the connection but sent no greeting, as a port does that expects TLS from the start. Use smtps:// for it, or the server's STARTTLS port, usually ${STARTTLS_PORT}. If the server is only slow, raise the channel's timeoutSeconds.`
  }
  if (timeoutType === 'CONNECT_TIMEOUT')
    return `${server} did not answer. Check the host and port, and that no firewall blocks it.`
  const lacksStartTls = responseCode && (command === 'STARTTLS' || (command === 'EHLO' && requireTLS && isFinal(error)))
  if (lacksStartTls) {
    const fix = `Use smtps:// with its TLS port, usually ${TLS_PORT}, or its STARTTLS port, usually ${STARTTLS_PORT}.`
    return auth
      ? `${server} does not offer STARTTLS (${response}), so the password was not sent: it would go in clear. ${fix} If the server needs no password, take it out of the SMTP URL.`
      : `${server} does not offer STARTTLS (${response}). ${fix}`
  }
  if (responseCode && responseCode >= 400 && !isFinal(error))
    return `${server} can't take mail for now (${response}). That is temporary, so it may take the mail later.`
  if (code === 'EAUTH')
    return `${server} refused the user name or password (${response}). Check the credentials in the SMTP URL.`
  if (responseCode === 530 && !auth) {
    return `${server} wants credentials (${response}). Put them in the SMTP URL: smtp://USER:PASSWORD@${server}.`
  }
  if (command === 'MAIL FROM' && isFinal(error)) {
    return `${server} refused the sender (${response}). Set WITNESS_MAIL_FROM to an address that this account may use.`
  }
  return explainNetworkError(error, server) ?? `${server} did not take the mail: ${message}`
}

function refusedRecipients(
  errors: NodemailerError[],
  reached: string[],
  options?: SMTPTransportOptions,
): ChannelFailure {
  const final = errors.every(isFinal)
  const refusals = errors.map(({ recipient, response }) => `${recipient} (${response})`).join(', ')
  const login = options && !options.auth ? ', and whether the server wants credentials to relay mail' : ''
  const advice = final ? `Check the address${login}.` : 'It may take the mail later.'
  return new ChannelFailure(`The server refused the recipient ${refusals}. ${advice}`, {
    ofThisAlert: true,
    final,
    reached,
  })
}

function isFinal({ responseCode = 0 }: NodemailerError): boolean {
  return responseCode >= 500
}

import { createTransport, type NodemailerError, type SendMailOptions, type SMTPTransportOptions } from 'nodemailer'
import { parseConnectionUrl } from 'nodemailer/lib/shared'
import { isThisMachine } from '../../text/this-machine.ts'
import { ChannelFailure, quote } from './failure.ts'
import type { AccessTokens } from './oauth2.ts'
import { explain, refusedRecipients, STARTTLS_PORT, TLS_PORT } from './smtp-errors.ts'

/**
 * The part of the channel's time limit that connecting may use. Nodemailer then times out first, and its error says
 * which step hung.
 */
const SHARE_FOR_CONNECTING = 0.9

/** `auth` takes the place of the URL's user name and password. */
export function smtpOptions(url: string, auth?: SMTPTransportOptions['auth']): SMTPTransportOptions {
  const options = { ...(parseConnectionUrl(url) as SMTPTransportOptions), ...(auth && { auth }) }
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

export async function sendBySmtp(
  url: string,
  mail: SendMailOptions,
  timeout: number,
  onHandedOver: () => void,
  tokens?: AccessTokens,
): Promise<void> {
  const limit = timeout * SHARE_FOR_CONNECTING
  const options = {
    dnsTimeout: limit,
    connectionTimeout: limit,
    greetingTimeout: limit,
    ...smtpOptions(url, tokens?.login(timeout)),
  }
  const transport = createTransport(options)
  // The message is read only after the server has asked for it, so its end means that the server has all of it.
  transport.use('stream', ({ message }, done) => {
    message.processFunc((source) => source.once('end', onHandedOver))
    done()
  })
  const { accepted, rejectedErrors = [] } = await transport.sendMail(mail).catch((error: NodemailerError) => {
    if (error instanceof ChannelFailure) throw error
    throw explain(error, options, quote(error.response ?? error.message, secretsOf(options, tokens)))
  })
  if (rejectedErrors.length > 0) throw refusedRecipients(rejectedErrors, accepted)
}

/** The password or token, and the forms in which SMTP sends it. */
function secretsOf({ auth }: SMTPTransportOptions, tokens?: AccessTokens): string[] {
  if (tokens?.accessToken) return [tokens.buildXOAuth2Token(), tokens.accessToken]
  return auth?.pass ? [toBase64(`\0${auth.user}\0${auth.pass}`), toBase64(auth.pass), auth.pass] : []
}

function toBase64(text: string): string {
  return Buffer.from(text).toString('base64')
}

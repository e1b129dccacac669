import { MASK, maskSecrets } from '@vue-witness/protocol'
import { cut, oneLine, storable } from '../../text/clean.ts'
import { HOUR } from '../../time/units.ts'

const MAX_MESSAGE_LENGTH = 600
const MAX_QUOTED_LENGTH = 200
/** A mistaken `Retry-After` must not silence a channel for days. */
const LONGEST_WAIT = HOUR

/** Why a channel did not deliver. The message gives the fix, and is safe to log and to send on. */
export class ChannelFailure extends Error {
  /** The channel works, but turned down this alert or its recipients. */
  readonly ofThisAlert: boolean
  /** Trying again would not help. */
  readonly final: boolean
  /** The recipients who got the mail all the same. */
  readonly reached: string[]
  /** How many recipients were refused. */
  readonly missed: number
  /** How many milliseconds the server asked us to wait. */
  readonly retryAfter: number
  /** The channel timed out, or its mail server accepted the connection and sent no greeting in time. */
  readonly tooSlow: boolean

  constructor(
    message: string,
    { ofThisAlert = false, final = false, reached = [] as string[], missed = 0, retryAfter = 0, tooSlow = false } = {},
  ) {
    super(storable(cut(maskSecrets(oneLine(message)), MAX_MESSAGE_LENGTH)))
    this.ofThisAlert = ofThisAlert
    this.final = final
    this.reached = reached
    this.missed = missed
    this.retryAfter = Math.min(Math.ceil(retryAfter), LONGEST_WAIT)
    this.tooSlow = tooSlow
  }
}

export function toFailure(thrown: unknown): ChannelFailure {
  if (thrown instanceof ChannelFailure) return thrown
  const message = typeof thrown === 'string' ? thrown : (thrown as Partial<Error> | null | undefined)?.message
  return new ChannelFailure(typeof message === 'string' && message ? message : 'It failed, and gave no reason.')
}

/** A server's words, short enough to leave room for the advice. They may repeat the secrets that it was sent. */
export function quote(said: string, secrets: (string | undefined)[]): string {
  const forms = secrets.flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []))
  return cut(
    forms.reduce((text, form) => text.replaceAll(form, MASK), said),
    MAX_QUOTED_LENGTH,
  )
}

/** What went wrong on the way to a server, or nothing if the error is of another kind. */
export function explainNetworkError({ code, message }: NodeJS.ErrnoException, server: string): string | undefined {
  const said = `${code} ${message}`
  if (/ENOTFOUND|EAI_AGAIN|EDNS/.test(said)) return `The host of ${server} can't be found. Check its name.`
  if (/ECONNREFUSED/.test(said))
    return `Nothing listens at ${server}. Check the host and port, and that the server runs.`
  if (/certificate|CERT_/i.test(said)) {
    return `The certificate of ${server} is not trusted (${message}). Use the host name that is on it; for a private authority, set NODE_EXTRA_CA_CERTS.`
  }
  return undefined
}

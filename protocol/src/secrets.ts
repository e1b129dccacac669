/** What stands in place of a secret. */
export const MASK = '[masked]'

// Long words match anywhere in a key. Short ones must end it, so that `author` and `shipping` stay readable.
const SECRET_KEY =
  /passw|secret|token|credential|authoriz|cookie|session|signature|(api|access|private).?key|card.?n|credit.?card|(^|[^a-z])(pass|pwd|auth|jwt|otp|pin|cvv|cvc|ssn|sig)$/i

export function isSecretKey(key: string): boolean {
  return SECRET_KEY.test(key.replace(/([a-z])([A-Z])/g, '$1_$2'))
}

/** OAuth redirects and API links carry secrets as `code` and `key`. As an object's keys, those words are harmless. */
export function isSecretParameter(name: string): boolean {
  return name === 'code' || name === 'key' || isSecretKey(name)
}

// No pattern here can backtrack far: keys and passwords are bounded, and a value always finds its end.
/** A value ends before a frame's `:line:column`, and before a bracket or quote that closes the URL. */
const PARAMETER = /([?&#])([\w.%[\]-]{1,64})=[^&#?\s"]*?(?=(:\d+:\d+)?[')]?([&#?\s"]|$))/g
/** The same within a value, as in `?redirect=%2Freset%3Ftoken%3Dabc`. */
const ENCODED_PARAMETER = /(%3F|%26)([\w.-]{1,64})(?:=|%3D).*?(?=%26|$)/g
const PASSWORD = /(\/\/[^\s/:@]{0,64}:)[^\s/@]{1,256}@(?=[\w[])/g

function maskParameter(parameter: string, lead: string, name: string): string {
  return isSecretParameter(name) ? `${lead}${name}=${MASK}` : parameter
}

/** Masks the secret parameters and passwords of every URL in a text, in linear time. */
export function maskUrls(text: string): string {
  return text
    .replace(PARAMETER, (parameter, lead: string, name: string) =>
      maskParameter(parameter.replace(ENCODED_PARAMETER, maskParameter), lead, name),
    )
    .replace(PASSWORD, `$1${MASK}@`)
}

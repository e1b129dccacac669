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

/** Masks the secret parameters and passwords of every URL in a text. */
export function maskUrls(text: string): string {
  return text
    .replace(
      /([?&#])([\w.%[\]-]{1,64})=[^&#?\s"')]*?(?=(:\d+:\d+)?([&#?\s"')]|$))/g,
      (pair, lead: string, key: string) => (isSecretParameter(key) ? `${lead}${key}=${MASK}` : pair),
    )
    .replace(/(\/\/[^\s/:@]{0,64}:)[^\s/@]{1,256}@(?=[\w[])/g, `$1${MASK}@`)
}

import { createPrivateKey } from 'node:crypto'
import { z } from 'zod'
import { isThisMachine } from '../../text/this-machine.ts'
import { text } from './values.ts'

const NOT_A_TOKEN_SERVER =
  "must be the token server's URL, such as https://oauth2.googleapis.com/token. Only one on this machine may use http://"

/** The keys are Nodemailer's. Which of them are set decides the grant. */
export const smtpOauth2 = z
  .strictObject(
    {
      /** The mailbox that sends. */
      user: z.string({ error: 'must be the address of the mailbox that sends' }).pipe(text),
      // Nodemailer would default to Google's, and so send it the secrets that are meant for another provider.
      accessUrl: z.string({ error: NOT_A_TOKEN_SERVER }).trim().refine(isSafeForSecrets, { error: NOT_A_TOKEN_SERVER }),
      clientId: text.optional(),
      clientSecret: text.optional(),
      refreshToken: text.optional(),
      /** A Google service account's `client_email`. */
      serviceClient: text.optional(),
      privateKey: text
        .refine(isRsaKey, { error: "must be the whole private_key of the service account's JSON file" })
        .optional(),
      scope: text.optional(),
    },
    { error: 'must be an object, such as { "user", "accessUrl", "clientId", "clientSecret", "refreshToken" }' },
  )
  .superRefine((settings, context) => {
    const require = (keys: (keyof typeof settings)[], message: string): void => {
      for (const key of keys) if (!settings[key]) context.addIssue({ code: 'custom', path: [key], message })
    }
    if (settings.serviceClient || settings.privateKey)
      return require(['serviceClient', 'privateKey'], 'must be set for a service account')
    require(['clientId'], 'must be set, unless serviceClient is')
    if (!settings.refreshToken) require(['clientSecret', 'scope'], 'must be set, unless refreshToken is')
  })

export type SmtpOauth2 = z.output<typeof smtpOauth2>

function isSafeForSecrets(url: string): boolean {
  if (!URL.canParse(url)) return false
  const { protocol, hostname } = new URL(url)
  return protocol === 'https:' || (protocol === 'http:' && isThisMachine(hostname))
}

function isRsaKey(pem: string): boolean {
  try {
    return createPrivateKey(pem).asymmetricKeyType === 'rsa'
  } catch {
    return false
  }
}

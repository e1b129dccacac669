import { ROLES } from '@vue-witness/protocol'
import { z } from 'zod'
import { PROJECT_NAME } from './projects.ts'
import { onOrOff, text } from './values.ts'

// Only TLS vouches for what the provider answers.
const issuer = text.regex(/^(https:\/\/|http:\/\/(localhost|127\.\d+\.\d+\.\d+|\[::1\])(:\d+)?(\/|$))/i, {
  error: 'must be a URL that starts with https://. Only a provider on this machine may use http://',
})

const domain = text
  .toLowerCase()
  .regex(/^[a-z\d-]+(\.[a-z\d-]+)*$/, { error: 'must be the part of an email after the @, such as shop.example' })

export const oidcSchema = z.strictObject(
  {
    issuer: issuer.refine((url) => URL.canParse(url), { error: 'is not a valid URL' }),
    clientId: text,
    clientSecret: text,
    /** How the secret is sent. Default: `post` if the provider offers it, and `basic` if it refuses that. */
    clientAuth: z.enum(['post', 'basic'], { error: 'must be post or basic' }).optional(),
    /** Ends the button's words "Sign in with …". */
    label: text.default('single sign-on'),
    /** People with a verified email in one of these need no invitation. */
    domains: z.array(domain, { error: "must be a list, such as ['shop.example']" }).default([]),
    /** Nor do people in one of these. */
    groups: z.array(text, { error: "must be a list, such as ['developers']" }).default([]),
    groupsClaim: text.default('groups'),
    /** What someone who needs no invitation starts with, by project. */
    roles: z
      .record(z.string().regex(PROJECT_NAME), z.enum(ROLES, { error: 'must be viewer or editor' }), {
        error: "must give a role for each project, such as { shop: 'viewer' }",
      })
      .default({}),
    /** Takes every email for verified, whatever `email_verified` says. At Entra, the sign-in name stands in for none. */
    trustEmail: onOrOff.default(false),
    /** Default: `openid email profile`, and `groups` if there are any and the provider offers it. */
    scope: text.regex(/(^| )openid( |$)/, { error: 'must include openid' }).optional(),
  },
  { error: 'must be an object, such as { issuer, clientId, clientSecret }' },
)

export type OidcSettings = z.output<typeof oidcSchema>

export const ACCESS_SCOPES = ['read', 'triage', 'upload'] as const
export type AccessScope = (typeof ACCESS_SCOPES)[number]

export const ROLES = ['viewer', 'editor'] as const
export type Role = (typeof ROLES)[number]

export const SCOPES_OF_ROLE: Record<Role, readonly AccessScope[]> = { viewer: ['read'], editor: ACCESS_SCOPES }

export const MIN_PASSWORD_LENGTH = 10

/** What teammates see of a member. */
export interface Teammate {
  id: number
  name: string
  email: string
}

export interface Member extends Teammate {
  isAdmin: boolean
  /** By project. An admin needs none. */
  roles: Record<string, Role>
  /** `invited` until they have a way to sign in. */
  state: 'invited' | 'active' | 'disabled'
  hasPassword: boolean
  hasSingleSignOn: boolean
  signedInAt: string | null
  /** When their unused link stops working, or `null` if they have none. */
  linkExpiresAt: string | null
}

/** A link that sets a member's password, once. */
export interface Invitation {
  url: string
  expiresAt: string
}

/** Whom an invitation is for. If they are not new, it resets their password. */
export interface Invitee {
  name: string
  email: string
  isNew: boolean
}

/** The admin token always signs in too. */
export interface SignInMethods {
  /** Whether any member has one. */
  password: boolean
  /** The provider's label. */
  singleSignOn: string | null
  /** The account that single sign-on has just refused in this browser. */
  refusedAccount?: string | undefined
}

/** Why single sign-on led back to the page that it began on. A code, so that no link can put its own words there. */
export type SignOnProblem = 'expired' | 'provider' | 'unverified' | 'not_admitted' | 'taken' | 'disabled' | 'link_spent'

/** Who is signed in. With the admin token, that is an admin who is no member. */
export interface Session {
  member: Member | null
  isAdmin: boolean
}

export interface ApiToken {
  id: number
  name: string
  scopes: AccessScope[]
  /** `null` is every project that its owner has. */
  projects: string[] | null
  /** `null` if it was made with the admin token. */
  owner: Teammate | null
  createdAt: string
  expiresAt: string | null
  /** To the minute. */
  lastUsedAt: string | null
}

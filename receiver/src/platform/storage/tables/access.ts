import type { Role } from '@vue-witness/protocol'
import type { Generated, Selectable } from 'kysely'

/** A `link` opens a session, and an `invitation` lets a member set up a new way to sign in. */
export type PassKind = 'session' | 'link' | 'invitation'

export interface AccessTables {
  /** The projects that were made in the dashboard. Those of the config file have no row. */
  projects: { name: string; created_at: number }

  /** Members are disabled, never deleted, so that what they did keeps its name. */
  members: {
    id: Generated<number>
    /** In lower case. */
    email: string
    name: string
    is_admin: number
    /** An admin added them, or they have used a link. Anyone else came by a domain or a group, and must still be in one to sign in. */
    is_invited: Generated<number>
    password_hash: string | null
    oidc_issuer: string | null
    oidc_subject: string | null
    created_at: number
    signed_in_at: number | null
    disabled_at: number | null
  }

  member_roles: { member_id: number; project: string; role: Role }

  /** Tokens with scopes. The admin token and the upload token have no row. */
  tokens: {
    id: Generated<number>
    digest: string
    name: string
    /** JSON. */
    scopes: string
    /** JSON, or `null` for all. */
    projects: string | null
    member_id: number | null
    created_at: number
    expires_at: number | null
    used_at: number | null
  }

  /** Sessions and one-time links. Their secrets are not stored. */
  passes: {
    digest: string
    kind: PassKind
    expires_at: number
    /** The member that it signs in, or `null` for the admin token. */
    member_id: number | null
    /** The admin who made an invitation. */
    granted_by: number | null
  }
}

export type MemberRow = Selectable<AccessTables['members']>
export type RoleRow = AccessTables['member_roles']
export type TokenRow = Selectable<AccessTables['tokens']>
export type PassRow = AccessTables['passes']

import { ACCESS_SCOPES, SCOPES_OF_ROLE, type AccessScope, type ApiToken, type Member } from '@vue-witness/protocol'
import type { Caller, Reach } from '../platform/http/caller.ts'

export const ADMIN: Caller = {
  proof: 'admin token',
  name: 'Admin',
  member: null,
  isAdmin: true,
  scopes: { read: 'all', triage: 'all', upload: 'all' },
}

export const UPLOADER: Caller = {
  proof: 'upload token',
  name: 'Upload token',
  member: null,
  isAdmin: false,
  scopes: { upload: 'all' },
}

export function memberCaller({ id, name, email, isAdmin, roles }: Member): Caller {
  const projectsWith = (scope: AccessScope): string[] =>
    Object.keys(roles).filter((project) => SCOPES_OF_ROLE[roles[project]!].includes(scope))
  return {
    proof: 'session',
    name,
    member: { id, name, email },
    isAdmin,
    scopes: isAdmin ? ADMIN.scopes : Object.fromEntries(ACCESS_SCOPES.map((scope) => [scope, projectsWith(scope)])),
  }
}

/** A token has at most its owner's current rights, and never admin rights. */
export function tokenCaller(token: Pick<ApiToken, 'name' | 'scopes' | 'projects'>, owner: Caller): Caller {
  function reachOf(scope: AccessScope): Reach {
    const owners = owner.scopes[scope] ?? []
    return token.projects?.filter((project) => owners === 'all' || owners.includes(project)) ?? owners
  }

  return {
    proof: 'token',
    name: owner.member ? `${owner.name} (token ${token.name})` : `Token ${token.name}`,
    member: owner.member,
    isAdmin: false,
    scopes: Object.fromEntries(token.scopes.map((scope) => [scope, reachOf(scope)])),
  }
}

import type { AccessScope } from '@vue-witness/protocol'
import type { Context } from '../platform/context.ts'
import { can, type Caller, type Target } from '../platform/http/caller.ts'
import { HttpError, unknownProject } from '../platform/http/errors.ts'
import type { Access, Guard } from '../platform/http/route.ts'
import { requireDashboardHeader } from './cookie.ts'
import type { Identify } from './identify.ts'

const DOING: Record<AccessScope, string> = { read: 'read', triage: 'triage in', upload: 'upload to' }

/** Every decision on who may do what is made here. */
export function createGuard({ projects }: Context, identify: Identify): Guard {
  async function permitOne(caller: Caller, scope: AccessScope, target: Target): Promise<void> {
    if (typeof target === 'string') {
      // In this order, the answer does not tell whether someone else's project exists.
      if (!can(caller, scope, target)) throw forbiddenProject(caller, scope, target)
      if (!(await projects.has(target))) throw unknownProject(target)
      return
    }
    const { project } = target
    if (project !== undefined && can(caller, scope, project)) return
    throw project && can(caller, 'read', project) ? forbiddenProject(caller, scope, project) : target.unknown()
  }

  return {
    identify,
    async admit(ctx, access) {
      const caller = await identify(ctx)
      if (!caller || (caller.proof === 'upload token' && access !== 'upload')) {
        ctx.set('WWW-Authenticate', 'Bearer')
        throw new HttpError(401, 'unauthorized', `Send ${tokenFor(access)} as "Authorization: Bearer <token>".`)
      }
      if (caller.proof === 'session' && ctx.method !== 'GET' && ctx.method !== 'HEAD')
        requireDashboardHeader(ctx, 'A write with the session cookie')
      const reason = reasonToForbid(caller, access)
      if (reason) throw new HttpError(403, 'forbidden', reason)
      return caller
    },
    async permit(caller, scope, targets) {
      for (const target of targets) await permitOne(caller, scope, target)
    },
  }
}

function reasonToForbid({ proof, isAdmin, scopes }: Caller, access: Exclude<Access, 'anyone'>): string | undefined {
  if (access === 'admin') return isAdmin ? undefined : 'Only an admin may do this, signed in or with the admin token.'
  if (access === 'member')
    return proof === 'token' ? 'A token with scopes may not do this. Sign in, or use the admin token.' : undefined
  return scopes[access] ? undefined : `This token lacks the scope "${access}".`
}

function forbiddenProject({ proof }: Caller, scope: AccessScope, project: string): HttpError {
  const what = `may not ${DOING[scope]} the project "${project}"`
  const message =
    proof === 'token'
      ? `This token ${what}. Check the name, the token's projects and its owner's roles.`
      : `You ${what}. Ask an admin for ${scope === 'read' ? 'a role in it' : "the editor's role"}.`
  return new HttpError(403, 'forbidden', message)
}

function tokenFor(access: Access): string {
  if (access === 'admin' || access === 'member') return 'the admin token'
  return `the ${access === 'upload' ? 'upload' : 'admin'} token, or one with the scope "${access}",`
}

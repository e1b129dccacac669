import type { Context } from '../platform/context.ts'
import type { Guard } from '../platform/http/route.ts'
import type { Part } from '../platform/part.ts'
import { createGuard } from './guard.ts'
import { createIdentify } from './identify.ts'
import { createPasswordCheck } from './members/password-check.ts'
import { passwordRoutes } from './members/password-routes.ts'
import { createPasswords } from './members/passwords.ts'
import { memberRoutes } from './members/routes.ts'
import { createPasses } from './passes.ts'
import { createSessions } from './sessions.ts'
import { signInRoutes } from './sign-in.ts'
import { createAttempts } from './sso/attempts.ts'
import { signOnRoutes } from './sso/routes.ts'
import { createTokenCheck } from './token-check.ts'
import type { Tokens } from './token-files.ts'
import { tokenRoutes } from './tokens/routes.ts'

export function createAccess(context: Context, tokens: Tokens): Part & { guard: Guard } {
  const passes = createPasses(context, tokens.admin)
  const sessions = createSessions(context, passes)
  const attempts = createAttempts(tokens.admin, context.now)
  const passwords = createPasswords()
  const checkToken = createTokenCheck(context, tokens)
  const checkPassword = createPasswordCheck(context, passwords)
  return {
    guard: createGuard(context, createIdentify(context, sessions, checkToken)),
    routes: [
      ...signInRoutes(context, { passes, sessions, attempts, checkToken, checkPassword }),
      ...signOnRoutes(context, attempts, passes, sessions),
      ...memberRoutes(context, passes),
      ...passwordRoutes(context, { passes, sessions, passwords, checkPassword }),
      ...tokenRoutes(context),
    ],
    expire: passes.expire,
  }
}

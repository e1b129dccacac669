import type { Resolver } from '../analysis/frames/resolve-stack.ts'
import type { Context } from '../platform/context.ts'
import type { Part } from '../platform/part.ts'
import type { CheckDiskSpace } from './add-content.ts'
import { adminRoutes } from './admin-routes.ts'
import { expireMaps } from './expire.ts'
import { uploadRoutes } from './upload-routes.ts'

export function createReleases(context: Context, resolver: Resolver, checkDiskSpace: CheckDiskSpace): Part {
  return {
    routes: [...uploadRoutes({ ...context, resolver, checkDiskSpace }), ...adminRoutes(context)],
    expire: () => expireMaps(context),
  }
}
